package dev.engineruntime.spring.internal.web;

/** The two short probes, and the health groups that they stand for. */
enum ShortProbe {
    LIVE("live", "liveness"),
    READY("ready", "readiness");

    final String segment;
    final String group;

    ShortProbe(String segment, String group) {
        this.segment = segment;
        this.group = group;
    }
}
