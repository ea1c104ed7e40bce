package dev.engineruntime;

/** After which ends of a run a module is started again. */
public enum RestartPolicy {
    /** After any end, even an operator's stop. Only a quarantine keeps it down. */
    ALWAYS,
    /** After a failure or a completion. OTP's {@code permanent}. */
    UNLESS_STOPPED,
    /** After a failure. OTP's {@code transient}. */
    ON_FAILURE,
    /** OTP's {@code temporary}. */
    NEVER
}
