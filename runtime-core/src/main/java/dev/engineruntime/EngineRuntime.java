package dev.engineruntime;

import dev.engineruntime.internal.engine.EngineBuilder;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Starts, stops and supervises modules. In Spring it is a bean.
 *
 * <pre>{@code
 * try (EngineRuntime runtime = EngineRuntime.builder()
 *         .module("store", new Store())
 *         .module("relay", EngineModule.worker(relay::loop), options -> options.dependsOn("store"))
 *         .build()) {
 *     runtime.start();
 *     serveUntilShutdown();
 * }
 * }</pre>
 *
 * <p>Any thread may call any method, also a module's own. Commands block until they are done, and throw
 * {@link CommandRefusedException} when they are not allowed, as all are once the runtime is closed or the engine is
 * broken. A caller that is interrupted gets a {@link CancellationException}; the command goes on, except that
 * {@link #start()} rolls back.
 */
public interface EngineRuntime extends AutoCloseable {

    /** Begins a runtime without Spring. */
    static Builder builder() {
        return new EngineBuilder();
    }

    /**
     * Initializes and starts the modules in order. It does nothing if the runtime has started. After a failure, it
     * follows the rules of {@link #restart()}.
     *
     * @throws ModuleFailedException if a required module fails and the policy is fail-fast
     * @throws CancellationException if a stop came first
     * @throws CommandRefusedException if a start or stop is under way
     */
    void start();

    /**
     * Drains requests and stops the modules in reverse. After a failed stop, it retries the modules that did not stop.
     *
     * @throws ModuleFailedException if a module does not stop and the policy is fail-fast
     */
    void stop();

    /**
     * Stops what is running and starts again. It costs one of the failure policy's restart attempts.
     *
     * @throws ModuleFailedException if a module does not stop or start, and the policy for that is fail-fast
     * @throws CommandRefusedException if the failure policy allows no restart now, a module is stuck or failed to
     *     initialize, or a start or stop is under way
     */
    void restart();

    /**
     * Stops every module for good, whatever fails, and ends the runtime's threads. It always returns, also if the
     * engine is broken or stalled, and may be called again. Spring calls it itself.
     */
    @Override
    void close();

    /**
     * Starts a module or role, with the dependents that its stop took down. It returns after the attempt, whose outcome
     * is in {@link #status()}.
     *
     * @throws CommandRefusedException if the id is unknown, or the runtime has not started or is starting or stopping;
     *     also if the module is quarantined or stuck, failed to initialize, or has a dependency that is down
     */
    void startModule(String id);

    /**
     * Stops a module or role, its dependents first. It stays down, unless its policy is {@link RestartPolicy#ALWAYS}.
     *
     * @throws CommandRefusedException if the id is unknown, or the runtime has not started or is starting or stopping
     */
    void stopModule(String id);

    /**
     * Stops and starts a module or role, with its dependents. It is charged to no limit.
     *
     * @throws CommandRefusedException as {@link #startModule} does
     */
    void restartModule(String id);

    /**
     * Stops a module or role and keeps it down until it is reset, whatever its restart policy.
     *
     * @throws CommandRefusedException if the id is unknown, or the runtime has not started or is starting or stopping
     */
    void quarantineModule(String id);

    /**
     * Clears the failures in a row, the budget and the quarantine of a module or role, and starts it.
     *
     * @throws CommandRefusedException if the id is unknown, or the runtime has not started or is starting or stopping;
     *     also if the module is stuck or failed to initialize
     */
    void resetModule(String id);

    /**
     * Runs an adopted job now, through its own scheduler and lock. It does not wait for the run, and the job's schedule
     * stays as it is. A job that is stopped runs this once.
     *
     * @throws CommandRefusedException if the id is unknown or is no job's, the job is running or quarantined, it cannot
     *     safely be run out of turn, or the runtime is not running
     */
    default void triggerModule(String id) {
        throw new CommandRefusedException(CommandRefusedException.Reason.NOT_A_JOB, "This runtime has no jobs.");
    }

    /** As {@link #addModule(String, EngineModule, Consumer)}, with the default options. */
    default void addModule(String id, EngineModule module) {
        addModule(id, module, options -> {});
    }

    /**
     * Adds a module to the running engine, and returns after its first start attempt. It is optional unless the options
     * say otherwise.
     *
     * @throws EngineConfigurationException if its options contradict each other or those of other modules
     * @throws CommandRefusedException if dynamic modules are off or at their limit, the id is taken, or the runtime is
     *     not running
     */
    void addModule(String id, EngineModule module, Consumer<ModuleOptions> options);

    /**
     * Stops and forgets a module that was added to the running engine.
     *
     * @throws CommandRefusedException also if the stop leaves it stuck. It then stays down, and can be removed once its
     *     thread has ended.
     */
    void removeModule(String id);

    /**
     * Says whether work may be sent to a module or role. It never waits.
     *
     * @throws CommandRefusedException if the id is unknown
     */
    Admission admit(String id);

    /** As {@link #admit(String, Supplier, Consumer)}, with the default options. */
    default Admission admit(String id, Supplier<? extends EngineModule> factory) {
        return admit(id, factory, options -> {});
    }

    /**
     * As {@link #admit(String)}, and provisions a dynamic module that is missing or was given up on. The factory runs
     * once, in the background, however many callers race. The options apply to a module that was missing. An instance
     * that is {@link AutoCloseable} is closed when it is replaced or removed, and when the runtime closes.
     *
     * @throws EngineConfigurationException if the options contradict each other or those of other modules
     */
    Admission admit(String id, Supplier<? extends EngineModule> factory, Consumer<ModuleOptions> options);

    /** The runtime and all its modules, at one and the same moment. It never waits. */
    EngineStatus status();

    /** The newest events, oldest first. It never waits. */
    List<EngineEvent> timeline();

    /**
     * Collects modules and settings. Each setting means what the configuration key of the same name does.
     *
     * <p>It is for one thread at a time, and calls each callback for options at once. No argument may be {@code null}.
     * A value that is out of range throws {@link EngineConfigurationException}, at the latest in {@link #build()}.
     */
    interface Builder {

        /** Declares a module with the default options. */
        default Builder module(String id, EngineModule module) {
            return module(id, module, options -> {});
        }

        /**
         * Declares a module. Modules start in the order of these calls, as far as their dependencies allow.
         *
         * @throws EngineConfigurationException if the id is blank
         */
        Builder module(String id, EngineModule module, Consumer<ModuleOptions> options);

        /**
         * Declares a role with the modules {@code id-0} and up. Each start takes a fresh instance from the factory, on
         * one of the runtime's threads. An old one that is {@link AutoCloseable} is closed.
         *
         * @throws EngineConfigurationException unless the count is 1 to 10,000
         */
        Builder replicas(
                String id, int count, Supplier<? extends EngineModule> factory, Consumer<ModuleOptions> options);

        /** Sets the options of every module that does not set them itself. */
        Builder defaults(Consumer<ModuleOptions> options);

        /** Declares a supervision group. A module joins it by having its name as a tag. */
        Builder group(String name, Consumer<GroupOptions> options);

        /** Sets the options of the root group, which includes every module. */
        Builder supervision(Consumer<GroupOptions> options);

        /** Sets what a failure of the whole runtime leads to. */
        Builder failurePolicy(Consumer<FailurePolicyOptions> options);

        /**
         * Whether each module starts as soon as its dependencies have, and stops as soon as its dependents have. By
         * default they go one at a time.
         */
        Builder concurrent(boolean concurrent);

        /** Allows up to this many modules, at least one, to be added to the running engine. By default none can be. */
        Builder dynamicModules(int maxModules);

        /** How many health checks may run at once: at least one, and 50 by default. */
        Builder checkConcurrency(int blockingChecks);

        /** How many events the timeline keeps: 1 to 1,000,000, and 1,024 by default. */
        Builder storyCapacity(int events);

        /**
         * How long the engine itself may stand still before the runtime is no longer live. It is real time, whatever
         * the clock. It must be above zero, and is 30 seconds by default.
         */
        Builder stallTimeout(Duration timeout);

        /** Replaces the system's clock, usually with a {@code ManualClock} in a test. */
        Builder clock(EngineClock clock);

        /** Seeds the jitter, to make restart times repeatable. By default they differ from run to run. */
        Builder randomSeed(long seed);

        /**
         * Adds a listener that gets every event, in order, on a background thread. It may call the runtime. What it
         * throws is logged.
         */
        Builder listener(Consumer<? super EngineEvent> listener);

        /**
         * Sets who is told the cause when a {@link Escalation#SHUTDOWN} escalation has stopped the runtime. It runs on
         * a thread of its own, so it may call {@link System#exit}. By default nobody is told, and a JVM with nothing
         * else to do ends with code 0.
         */
        Builder onShutdown(Consumer<? super EngineFailure> owner);

        /**
         * Makes a runtime that has not started yet.
         *
         * @throws EngineConfigurationException if the settings contradict each other
         */
        EngineRuntime build();
    }
}
