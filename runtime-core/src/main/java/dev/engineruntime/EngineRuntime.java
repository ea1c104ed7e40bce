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
 * <p>Commands block until they are done, and throw {@link CommandRefusedException} when they are not allowed. A caller
 * that is interrupted gets a {@link CancellationException}; the command goes on, except that {@link #start()} rolls
 * back.
 */
public interface EngineRuntime extends AutoCloseable {

    /** A runtime without Spring. */
    static Builder builder() {
        return new EngineBuilder();
    }

    /**
     * Initializes and starts the modules in order. After a failure, it follows the rules of {@link #restart()}.
     *
     * @throws ModuleFailedException if a required module fails and the policy is fail-fast
     * @throws CancellationException if a stop came first
     */
    void start();

    /**
     * Drains requests and stops the modules in reverse. After a failed stop, it retries the modules that did not stop.
     *
     * @throws ModuleFailedException if a module does not stop and the policy is fail-fast
     */
    void stop();

    /** Stops what is running and starts again. It costs one of the failure policy's restart attempts. */
    void restart();

    /** Stops every module for good, whatever fails, and ends the runtime's threads. Spring calls this itself. */
    @Override
    void close();

    /** Starts a module or role, with the dependents that its stop took down. */
    void startModule(String id);

    /** Stops a module or role, its dependents first. */
    void stopModule(String id);

    /** Stops and starts a module or role, with its dependents. It is charged to no limit. */
    void restartModule(String id);

    /** Stops a module or role and keeps it down until it is reset, whatever its restart policy. */
    void quarantineModule(String id);

    /** Clears the failure streak, the budget and the quarantine of a module or role, and starts it. */
    void resetModule(String id);

    /** Adds an optional module to the running engine, and returns after its first start attempt. */
    default void addModule(String id, EngineModule module) {
        addModule(id, module, options -> {});
    }

    /**
     * Adds a module to the running engine. It is optional unless the options say otherwise.
     *
     * @throws EngineConfigurationException if its options contradict each other or those of other modules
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

    /** A snapshot of the runtime and its modules. It never waits. */
    EngineStatus status();

    /** The newest events, oldest first. */
    List<EngineEvent> timeline();

    /** Collects modules and settings. Each setting means what the configuration key of the same name does. */
    interface Builder {

        default Builder module(String id, EngineModule module) {
            return module(id, module, options -> {});
        }

        Builder module(String id, EngineModule module, Consumer<ModuleOptions> options);

        /** A role with the modules {@code id-0} and up. Each start takes a fresh instance; the old one is closed. */
        Builder replicas(
                String id, int count, Supplier<? extends EngineModule> factory, Consumer<ModuleOptions> options);

        Builder defaults(Consumer<ModuleOptions> options);

        Builder group(String name, Consumer<GroupOptions> options);

        /** The root group, which includes every module. */
        Builder supervision(Consumer<GroupOptions> options);

        Builder failurePolicy(Consumer<FailurePolicyOptions> options);

        Builder concurrent(boolean concurrent);

        /** Allows up to this many modules to be added to the running engine. */
        Builder dynamicModules(int maxModules);

        Builder checkConcurrency(int blockingChecks);

        Builder storyCapacity(int events);

        Builder stallTimeout(Duration timeout);

        Builder clock(EngineClock clock);

        /** Seeds the jitter, to make restart times repeatable. */
        Builder randomSeed(long seed);

        /** Gets every event, in order, on a background thread. It may call the runtime. */
        Builder listener(Consumer<? super EngineEvent> listener);

        /** Is told the cause when a {@link Escalation#SHUTDOWN} escalation has stopped the runtime. */
        Builder onShutdown(Consumer<? super EngineFailure> owner);

        /**
         * Makes a runtime that has not started yet.
         *
         * @throws EngineConfigurationException if the settings contradict each other
         */
        EngineRuntime build();
    }
}
