package dev.engineruntime;

import java.time.Duration;

/** The settings of one module, or the defaults for all. Each is the key of that name under {@code engine.modules}. */
public interface ModuleOptions {

    ModuleOptions version(String version);

    /** Ids of modules or roles that start first and stop last. */
    ModuleOptions dependsOn(String... ids);

    /** A tag that names a group makes the module a member of it. */
    ModuleOptions tags(String... tags);

    /** Whether the probes depend on the module. */
    ModuleOptions required(boolean required);

    /** Whether readiness depends on a required module. */
    ModuleOptions affectsReadiness(boolean affectsReadiness);

    ModuleOptions startTimeout(Duration timeout);

    /** How long tasks get to end by themselves once a stop is requested. */
    ModuleOptions interruptAfter(Duration patience);

    ModuleOptions stopTimeout(Duration timeout);

    ModuleOptions restart(RestartPolicy policy);

    /** Restarts in a row, or {@code -1} for no limit. */
    ModuleOptions maxRestarts(int restarts);

    /**
     * Adds an exception that no restart can cure. It is matched along the cause chain. A module's own list replaces the
     * default one.
     */
    ModuleOptions giveUpOn(Class<? extends Throwable> type);

    ModuleOptions backoffInitial(Duration delay);

    ModuleOptions backoffMultiplier(double multiplier);

    ModuleOptions backoffMax(Duration delay);

    ModuleOptions backoffFirstImmediate(boolean immediate);

    ModuleOptions backoffJitter(Jitter jitter);

    /** Unbroken health for this long ends a streak of failures. */
    ModuleOptions backoffResetAfter(Duration health);

    /** More restarts than this within a sliding window quarantine the module. */
    ModuleOptions budget(int maxRestarts, Duration window);

    ModuleOptions strategy(RestartStrategy strategy);

    ModuleOptions escalation(Escalation escalation);

    ModuleOptions checkInterval(Duration interval);

    ModuleOptions checkTimeout(Duration timeout);

    ModuleOptions checkMaxFailures(int failures);

    ModuleOptions heartbeatTimeout(Duration timeout);

    /** How a backoff delay is spread, so that many pods do not retry together. */
    enum Jitter {
        NONE,
        /** From 0.8 to 1 of the delay. */
        PROPORTIONAL,
        /** From 0 to 1 of the delay. */
        FULL
    }
}
