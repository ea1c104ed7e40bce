package dev.engineruntime.spring.internal.threads;

/** What a thread waits for. The names are reported, in lower case. */
public enum WaitingFor {
    SOCKET("waiting for a socket"),
    LOCK("waiting for a lock"),
    FUTURE("waiting for a future"),
    CONNECTION("waiting for a pooled connection"),
    COMPUTATION("computing"),
    OTHER("waiting");

    private final String words;

    WaitingFor(String words) {
        this.words = words;
    }

    public String inWords() {
        return words;
    }
}
