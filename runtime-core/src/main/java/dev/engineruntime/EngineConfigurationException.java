package dev.engineruntime;

/** A setting is wrong, or settings contradict each other. The message says what to change. */
public class EngineConfigurationException extends IllegalArgumentException {

    /** Takes a message that names the setting and the fix. */
    protected EngineConfigurationException(String message) {
        super(message);
    }
}
