package dev.engineruntime.internal.engine;

import dev.engineruntime.Admission;
import dev.engineruntime.CommandRefusedException;
import dev.engineruntime.EngineClock;
import dev.engineruntime.EngineEvent;
import dev.engineruntime.EngineModule;
import dev.engineruntime.EngineRuntime;
import dev.engineruntime.ModuleFailedException;
import dev.engineruntime.ModuleOptions;
import dev.engineruntime.internal.config.EngineSettings;
import dev.engineruntime.internal.config.ModuleDefinition;
import dev.engineruntime.internal.config.Surroundings;
import dev.engineruntime.internal.host.Command;
import dev.engineruntime.internal.host.EngineReports;
import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.internal.host.ModuleDeclaration;
import dev.engineruntime.internal.host.ModuleKind;
import dev.engineruntime.internal.host.ModuleSource;
import dev.engineruntime.internal.lifecycle.CountingGate;
import dev.engineruntime.internal.loop.DecisionLoop;
import dev.engineruntime.internal.loop.RestWatch;
import dev.engineruntime.internal.loop.ThreadWorkers;
import dev.engineruntime.internal.loop.Workers;
import dev.engineruntime.internal.report.Board;
import dev.engineruntime.internal.report.Journal;
import dev.engineruntime.internal.report.ModuleSnapshot;
import dev.engineruntime.internal.report.Probes;
import dev.engineruntime.internal.report.Reports;
import dev.engineruntime.internal.report.StatusView;
import dev.engineruntime.internal.run.Kernel;
import dev.engineruntime.internal.run.Reply;
import dev.engineruntime.internal.supervision.ModuleCommands;
import dev.engineruntime.internal.text.Text;
import dev.engineruntime.internal.time.SteppedClock;
import dev.engineruntime.internal.time.Stepping;
import dev.engineruntime.internal.time.SystemClock;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The runtime on real threads: blocking commands, and reads that never wait. */
public final class Engine implements HostedEngine {

    private static final Logger log = LoggerFactory.getLogger(EngineRuntime.class);

    private final Decider decider;
    private final Kernel kernel;
    private final Replies replies;
    private final List<Consumer<String>> breakdownListeners = new CopyOnWriteArrayList<>();
    private final Runnable releaseClock;

    public Engine(EngineSettings settings, Surroundings host) {
        EngineClock given = host.clock();
        EngineClock clock = given != null ? given : new SystemClock();
        DecisionLoop loop =
                new DecisionLoop(clock, defect -> log.error("The runtime has a bug. Please report it.", defect));
        RestWatch rest = null;
        if (clock instanceof SteppedClock stepped) {
            rest = new RestWatch(loop);
            Runnable awaitRest = rest::awaitRest;
            Stepping.attach(stepped, awaitRest);
            releaseClock = () -> Stepping.detach(stepped, awaitRest);
        } else {
            releaseClock = clock instanceof SystemClock own ? own::close : () -> {};
        }
        Workers workers = new ThreadWorkers(host.executor(), rest);
        decider = new Decider(
                settings,
                clock,
                loop,
                workers,
                host.observer(),
                failure -> host.owner().accept(this, failure));
        kernel = decider.kernel();
        replies = new Replies(clock, rest);
    }

    /** Takes the declared modules. It is apart from the constructor because module beans may inject the runtime. */
    public void install(List<ModuleDeclaration> modules, List<String> warnings) {
        define(modules.stream().map(ModuleDefinition::of).toList(), warnings);
    }

    void define(List<ModuleDefinition> definitions, List<String> warnings) {
        replies.await(decider.install(definitions, warnings));
        decider.warnings().forEach(warning -> log.warn("{}", Text.oneLine(warning)));
    }

    public void execute(Command command) {
        if (command.moduleId() != null) {
            replies.await(decider.submit(command));
        } else if (command.action() == Command.Action.START) {
            awaitStart(decider.submit(command));
        } else {
            gate().excuseCaller();
            replies.await(decider.submit(command));
        }
    }

    /** The context's start: the first, or the one after a pause. */
    public void resume() {
        awaitStart(decider.submit(decider.lifecycle()::resume));
    }

    public void pause() {
        replies.awaitToTheEnd(decider.submit(decider.lifecycle()::pause));
        kernel.journal().flush();
    }

    /** The first steps of {@link #close}: returns when requests are drained, with the modules still running. */
    public void drainForClose() {
        gate().excuseCaller();
        replies.awaitToTheEnd(decider.submit(decider.lifecycle()::drainForClose));
    }

    @Override
    public void close() {
        gate().excuseCaller();
        Reply closed = decider.submit(decider.lifecycle()::close);
        replies.awaitToTheEnd(closed);
        if (closed.future().isDone()) {
            kernel.journal().flush();
            kernel.loop().post(kernel.loop()::cancelTimers);
            releaseClock.run();
            kernel.workers().close();
        }
    }

    public void addModule(String id, EngineModule module, Consumer<ModuleOptions> options) {
        ModuleDefinition definition = ModuleDefinition.of(id, ModuleKind.DYNAMIC, ModuleSource.of(module), 0, options);
        replies.await(decider.submit(reply -> decider.dynamic().add(definition, reply)));
    }

    public void removeModule(String id) {
        replies.await(decider.submit(reply -> decider.dynamic().remove(id, reply)));
    }

    public Admission admit(String id) {
        ModuleSnapshot module = board().best(id);
        if (module == null) {
            throw ModuleCommands.unknown(id);
        }
        return admission(module.admission());
    }

    public Admission admit(String id, Supplier<? extends EngineModule> factory, Consumer<ModuleOptions> options) {
        ModuleSnapshot module = board().best(id);
        boolean replaceable =
                module == null || (module.givenUp() && module.role().kind() == ModuleKind.DYNAMIC);
        if (replaceable && kernel.settings().maxDynamicModules() > 0) {
            ModuleDefinition definition =
                    ModuleDefinition.of(id, ModuleKind.DYNAMIC, ModuleSource.lazy(factory), 0, options);
            try {
                replies.await(decider.submit(reply -> decider.dynamic().provision(definition, reply)));
            } catch (CommandRefusedException refused) {
                log.debug("Not provisioning '{}': {}", Text.oneLine(id), refused.reason());
            }
            module = board().best(id);
        }
        return admission(module == null ? Admission.ENGINE_STOPPED : module.admission());
    }

    @Override
    public EngineRuntime runtime() {
        return new RuntimeFacade(this);
    }

    @Override
    public StatusView view() {
        return new StatusView(probes(), board());
    }

    @Override
    public EngineReports reports() {
        return new Reports(view(), settings(), clock(), journal().timeline(), warnings());
    }

    @Override
    public boolean allowsDynamicModules() {
        return settings().maxDynamicModules() > 0;
    }

    @Override
    public CommandRefusedException unknownModule(String id) {
        return ModuleCommands.unknown(id, board().eachModule().map(ModuleSnapshot::id));
    }

    @Override
    public void subscribe(String name, Consumer<? super EngineEvent> listener) {
        journal().subscribe(name, listener);
    }

    @Override
    public void onBreakdown(Consumer<String> listener) {
        breakdownListeners.add(listener);
    }

    public Probes probes() {
        return decider.probes();
    }

    public Board board() {
        return kernel.board();
    }

    public Journal journal() {
        return kernel.journal();
    }

    public CountingGate gate() {
        return decider.gate();
    }

    public EngineSettings settings() {
        return kernel.settings();
    }

    public EngineClock clock() {
        return kernel.clock();
    }

    public List<String> warnings() {
        return List.copyOf(decider.warnings());
    }

    private void awaitStart(Reply reply) {
        try {
            replies.awaitInterruptibly(reply, false);
        } catch (InterruptedException interrupt) {
            kernel.loop().post(() -> decider.lifecycle().abandon(reply));
            replies.awaitToTheEnd(reply);
            Thread.currentThread().interrupt();
            replies.await(reply);
        } catch (ModuleFailedException failure) {
            // The process is likely to end on this, and the log is written on a daemon thread.
            kernel.journal().flush();
            throw failure;
        }
    }

    private Admission admission(Admission ofModule) {
        Probes probes = probes();
        return switch (probes.runtime().state()) {
            case CREATED, INITIALIZING, INITIALIZED, STARTING -> Admission.ENGINE_STARTING;
            case STOPPING -> Admission.ENGINE_DRAINING;
            case STOPPED -> Admission.ENGINE_STOPPED;
            case STARTED -> ofModule.admitted() && probes.isWarmingUp() ? Admission.ENGINE_STARTING : ofModule;
            // After a failed start, a module that never had its turn is not about to start.
            case FAILED ->
                ofModule == Admission.ENGINE_STARTING && probes.runtime().captured()
                        ? Admission.ENGINE_UNHEALTHY
                        : ofModule;
        };
    }
}
