package dev.engineruntime.internal.host;

import dev.engineruntime.CommandRefusedException;
import dev.engineruntime.DrainParticipant;
import dev.engineruntime.EngineRuntime;
import dev.engineruntime.internal.config.EngineDraft;
import dev.engineruntime.internal.engine.Engine;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A runtime as its host, the Spring adapter, drives it. Every method may be called from any thread. */
public interface HostedEngine extends AutoCloseable {

    /** Makes a runtime that has no modules yet. */
    static HostedEngine create(Consumer<EngineSetup> setup) {
        EngineDraft draft = new EngineDraft();
        setup.accept(draft);
        return new Engine(draft.settings(), draft.hostServices());
    }

    /** The same runtime, as applications see it. */
    EngineRuntime runtime();

    /** Takes the declared modules, once. It is apart from {@link #create} because modules may inject the runtime. */
    void install(List<ModuleDeclaration> modules, List<String> warnings);

    /**
     * Adds and starts a module for work that has appeared since {@link #install}. It does not wait for the start.
     *
     * @throws CommandRefusedException if the id is taken, or the runtime is not running
     */
    void adopt(ModuleDeclaration work);

    /**
     * Stops and removes the module of adopted work that no longer exists.
     *
     * @throws CommandRefusedException if another module depends on it, it is stuck, or the runtime is stopping
     */
    void release(String id);

    /** Throws what {@link #adopt} would for the module's own settings, so that they can be refused at startup. */
    void validate(ModuleDeclaration work);

    /** Records the call, and turns liveness down if it says so. {@code null} withdraws the last one. */
    void lastResort(@Nullable LastResortCall call);

    /** Tells the listener of each {@link #lastResort}, on the caller's thread. */
    void onLastResort(Consumer<@Nullable LastResortCall> listener);

    /** The longest that a shutdown can take, with the host's own steps. */
    Duration shutdownBudget();

    /** Records the change. It never waits. */
    void note(WorkChange change);

    /** Registers the drain's participants, once. The diagnostics list {@code hostSteps} as Spring's own waits in a shutdown. */
    void drainWith(Map<String, DrainParticipant> participants, Supplier<Map<String, Duration>> hostSteps);

    /** The host's start: the first, or the one after a pause. Neither costs a restart attempt. */
    void resume();

    /** Stops every module without the waits of the drain, so that {@link #resume} can start them again. */
    void pause();

    /** The first steps of {@link #close}: returns when only streams and tasks are left. The modules still run. */
    void drainForClose();

    @Override
    void close();

    /** Blocks and throws as the same command on {@link EngineRuntime} does. */
    void execute(Command command);

    /** The present moment. It never waits, and costs the same however many modules there are. */
    EngineView view();

    /** It is asked for each request, so it makes no view. */
    boolean hasModules();

    /** The reports of the present moment. */
    EngineReports reports();

    RequestGate gate();

    boolean allowsDynamicModules();

    /** The refusal of an id that names no module, with the right spelling if there is one. */
    CommandRefusedException unknownModule(String id);

    /** Hands every later event to the listener, in order, on the thread {@code engine-<name>}. */
    void subscribe(String name, Consumer<? super EventView> listener);

    /**
     * Tells the listener when the engine itself breaks or stalls in a way that ends liveness, and gives it an empty
     * text when a stall is over. It is no event, because events need an engine that works.
     */
    void onBreakdown(Consumer<String> listener);
}
