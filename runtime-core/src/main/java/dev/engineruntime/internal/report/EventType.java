package dev.engineruntime.internal.report;

import java.util.Locale;
import org.slf4j.event.Level;

/** The kinds of timeline event, with how loudly each is logged. */
public enum EventType {
    RUNTIME_INITIALIZED(Level.DEBUG),
    RUNTIME_STARTING(Level.DEBUG),
    RUNTIME_STARTED(Level.INFO),
    WARMUP_ENDED(Level.INFO),
    RUNTIME_STOPPING(Level.INFO),
    REQUESTS_DRAINING(Level.DEBUG),
    DRAIN_WAITING(Level.INFO),
    STREAMS_ENDED(Level.INFO),
    DRAIN_TIMED_OUT(Level.WARN),
    DRAIN_PARTICIPANT_FAILED(Level.WARN),
    GRACE_PERIOD_EXPIRED(Level.ERROR),
    RUNTIME_STOPPED(Level.INFO),
    RUNTIME_FAILED(Level.ERROR),
    RUNTIME_RECOVERED(Level.INFO),
    RUNTIME_RESTARTING(Level.INFO),
    MODULE_STARTED(Level.INFO),
    MODULE_STOPPED(Level.INFO),
    MODULE_COMPLETED(Level.INFO),
    MODULE_FAILED(Level.ERROR),
    STOP_FAILED(Level.ERROR),
    MODULE_STUCK(Level.ERROR),
    MODULE_ADDED(Level.DEBUG),
    MODULE_REMOVED(Level.INFO),
    RESTART_PLAN(Level.WARN),
    AUTO_RESTART_SUCCESS(Level.DEBUG),
    AUTO_RESTART_GAVE_UP(Level.ERROR),
    QUARANTINED(Level.ERROR),
    ESCALATED(Level.ERROR),
    STREAK_RESET(Level.INFO),
    HEALTH_CHANGED(Level.INFO),
    HEALTH_FAILED(Level.DEBUG),
    WORK_CHANGED(Level.INFO),
    LAST_RESORT(Level.ERROR),
    COMMAND(Level.INFO),
    COMMAND_REFUSED(Level.INFO);

    private final Level level;
    private final String code = name().toLowerCase(Locale.ROOT);

    EventType(Level level) {
        this.level = level;
    }

    Level level() {
        return level;
    }

    public String code() {
        return code;
    }
}
