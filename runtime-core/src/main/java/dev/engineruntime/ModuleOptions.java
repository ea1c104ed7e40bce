package dev.engineruntime;

import java.time.Duration;

/**
 * The settings of one module, or the defaults for all. Each is the key of that name under {@code engine.modules}. What
 * a module leaves unset comes from the defaults, and else is the default that is named here.
 *
 * <pre>{@code
 * builder.module("relay", relay, options -> options
 *         .dependsOn("store")
 *         .heartbeatTimeout(Duration.ofSeconds(30))
 *         .budget(5, Duration.ofMinutes(10)));
 * }</pre>
 *
 * <p>Only for the callback that it is passed to, on that thread. No argument may be {@code null}. Settings that
 * contradict each other are refused later, when the runtime is built or the module is added.
 */
public interface ModuleOptions {

    /** The version that reports show. By default it is {@link EngineModule#version()}, or that of the module's jar. */
    ModuleOptions version(String version);

    /** Adds ids of modules or roles that start first and stop last. There are none by default. */
    ModuleOptions dependsOn(String... ids);

    /** Adds labels. One that names a group makes the module a member of it. There are none by default. */
    ModuleOptions tags(String... tags);

    /**
     * Whether the application cannot do without the module. A required one fails the runtime's start, holds readiness
     * down while it is not ready, and ends liveness when it is stuck or given up on. The default is {@code true}, and
     * {@code false} for a module that is added to the running engine.
     */
    ModuleOptions required(boolean required);

    /**
     * Whether a required module holds readiness down while it restarts or is unavailable. Turn it off for background
     * work that requests do not need: the module still fails the start and still ends liveness. The default is
     * {@code true}. An optional module never moves readiness.
     */
    ModuleOptions affectsReadiness(boolean affectsReadiness);

    /**
     * The time limit of {@code initialize}, and of each {@code start} with its first check. The default is 60 seconds.
     *
     * @throws EngineConfigurationException unless it is above zero and at most 365 days
     */
    ModuleOptions startTimeout(Duration timeout);

    /**
     * How long tasks get to end by themselves once a stop is requested. It must be less than the stop timeout. The
     * default is two seconds, or half the stop timeout if that is less.
     *
     * @throws EngineConfigurationException if it is negative or over 365 days
     */
    ModuleOptions interruptAfter(Duration patience);

    /**
     * The time limit of the whole stop, after which the module is {@link ModuleState#STUCK}. The default is ten
     * seconds.
     *
     * @throws EngineConfigurationException unless it is above zero and at most 365 days
     */
    ModuleOptions stopTimeout(Duration timeout);

    /** After which ends of a run the module starts again. The default is {@link RestartPolicy#UNLESS_STOPPED}. */
    ModuleOptions restart(RestartPolicy policy);

    /**
     * How many restarts in a row the module gets before it has failed. The default is {@code -1}, for no limit.
     *
     * @throws EngineConfigurationException if it is zero or below {@code -1}. For no restarts, use
     *     {@link RestartPolicy#NEVER}.
     */
    ModuleOptions maxRestarts(int restarts);

    /**
     * Adds an exception that no restart can cure. It is matched along the cause chain. There are none by default, and a
     * module's own list replaces that of the defaults.
     */
    ModuleOptions giveUpOn(Class<? extends Throwable> type);

    /**
     * The wait before the first restart. The default is one second, or the longest wait if that is less.
     *
     * @throws EngineConfigurationException if it is negative or over 365 days
     */
    ModuleOptions backoffInitial(Duration delay);

    /**
     * How the wait grows with each failure in a row. The default is 2, and 1 keeps it fixed.
     *
     * @throws EngineConfigurationException if it is below 1 or not finite
     */
    ModuleOptions backoffMultiplier(double multiplier);

    /**
     * The longest wait before a restart. The default is 30 seconds, or the first wait if that is more.
     *
     * @throws EngineConfigurationException if it is negative or over 365 days
     */
    ModuleOptions backoffMax(Duration delay);

    /**
     * Whether the first restart does not wait, so that the second has the initial wait. The default is {@code false}.
     */
    ModuleOptions backoffFirstImmediate(boolean immediate);

    /** How each wait is spread. The default is {@link Jitter#PROPORTIONAL}. */
    ModuleOptions backoffJitter(Jitter jitter);

    /**
     * How long the module must be healthy without a break until its failures in a row count from zero again. The
     * default is 60 seconds.
     *
     * @throws EngineConfigurationException unless it is above zero and at most 365 days
     */
    ModuleOptions backoffResetAfter(Duration health);

    /**
     * Allows this many restarts within a sliding window. One more escalates, which by default quarantines the module.
     * There is no budget by default.
     *
     * @throws EngineConfigurationException unless the restarts are 1 to 1,000,000, and the window is above zero and at
     *     most 365 days
     */
    ModuleOptions budget(int maxRestarts, Duration window);

    /** What restarts together with the module. By default its group decides, and else nothing does. */
    ModuleOptions strategy(RestartStrategy strategy);

    /** What follows when the module crosses a limit. By default its group decides, and else the module stays down. */
    ModuleOptions escalation(Escalation escalation);

    /**
     * The time between health checks. The default is 30 seconds.
     *
     * @throws EngineConfigurationException unless it is above zero and at most 365 days
     */
    ModuleOptions checkInterval(Duration interval);

    /**
     * The time limit of one check. It must be less than the interval. The default is ten seconds, or half the interval
     * if that is less.
     *
     * @throws EngineConfigurationException unless it is above zero and at most 365 days
     */
    ModuleOptions checkTimeout(Duration timeout);

    /**
     * How many broken results in a row end the run. The default is 3.
     *
     * @throws EngineConfigurationException if it is below 1
     */
    ModuleOptions checkMaxFailures(int failures);

    /**
     * How long the running module may go without {@link ModuleContext#heartbeat()} before it has failed. By default it
     * needs no heartbeats.
     *
     * @throws EngineConfigurationException unless it is above zero and at most 365 days
     */
    ModuleOptions heartbeatTimeout(Duration timeout);

    /** How a backoff delay is spread, so that many pods do not retry together. */
    enum Jitter {
        /** The whole delay, every time. */
        NONE,
        /** From 0.8 to 1 of the delay. */
        PROPORTIONAL,
        /** From 0 to 1 of the delay. */
        FULL
    }
}
