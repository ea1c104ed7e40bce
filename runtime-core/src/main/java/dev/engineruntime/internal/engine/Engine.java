package dev.engineruntime.internal.engine;

import static java.util.Objects.requireNonNullElse;

import dev.engineruntime.Admission;
import dev.engineruntime.CommandRefusedException;
import dev.engineruntime.DrainParticipant;
import dev.engineruntime.EngineClock;
import dev.engineruntime.EngineEvent;
import dev.engineruntime.EngineFailure;
import dev.engineruntime.EngineModule;
import dev.engineruntime.EngineRuntime;
import dev.engineruntime.ModuleFailedException;
import dev.engineruntime.ModuleOptions;
import dev.engineruntime.internal.activation.Kernel;
import dev.engineruntime.internal.activation.Reply;
import dev.engineruntime.internal.config.EngineSettings;
import dev.engineruntime.internal.config.HostServices;
import dev.engineruntime.internal.config.ModuleDefinition;
import dev.engineruntime.internal.config.SettingsResolver;
import dev.engineruntime.internal.host.Command;
import dev.engineruntime.internal.host.EngineReports;
import dev.engineruntime.internal.host.EngineView;
import dev.engineruntime.internal.host.EventView;
import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.internal.host.LastResortCall;
import dev.engineruntime.internal.host.ModuleDeclaration;
import dev.engineruntime.internal.host.ModuleKind;
import dev.engineruntime.internal.host.ModuleSource;
import dev.engineruntime.internal.host.RequestGate;
import dev.engineruntime.internal.host.RunningTime;
import dev.engineruntime.internal.host.WorkChange;
import dev.engineruntime.internal.loop.DecisionLoop;
import dev.engineruntime.internal.model.FailureCause;
import dev.engineruntime.internal.report.DrainReport;
import dev.engineruntime.internal.report.ModuleSnapshot;
import dev.engineruntime.internal.report.ModuleTable;
import dev.engineruntime.internal.report.Probes;
import dev.engineruntime.internal.report.Reports;
import dev.engineruntime.internal.report.ShutdownTimes;
import dev.engineruntime.internal.report.StatusView;
import dev.engineruntime.internal.supervision.ModuleCommands;
import dev.engineruntime.internal.text.Text;
import dev.engineruntime.internal.text.Throwables;
import dev.engineruntime.internal.threads.LoopThread;
import dev.engineruntime.internal.threads.QuiescenceDetector;
import dev.engineruntime.internal.threads.ThreadWorkers;
import dev.engineruntime.internal.threads.Watchdog;
import dev.engineruntime.internal.time.SteppedClock;
import dev.engineruntime.internal.time.SteppedClockAccess;
import dev.engineruntime.internal.time.SystemClock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The runtime on real threads: blocking commands, and reads that never wait. */
public final class Engine implements HostedEngine {

    private static final Logger log = LoggerFactory.getLogger(EngineRuntime.class);

    private final Kernel kernel;
    private final Commands commands;
    private final ThreadWorkers workers;
    private final Watchdog watchdog;
    private final ReplyAwaiter replies;
    private final GuardedShutdown closer;
    private final AdoptedModules adopted;
    private final Runnable leaveTestClock;
    private final AtomicBoolean retainsRunningTime = new AtomicBoolean();
    private final List<Consumer<String>> breakdownListeners = new CopyOnWriteArrayList<>();
    private final List<Consumer<@Nullable LastResortCall>> lastResortListeners = new CopyOnWriteArrayList<>();
    private volatile @Nullable String lastResort;
    private volatile boolean closing;

    public Engine(EngineSettings settings, HostServices host) {
        EngineClock clock = requireNonNullElse(host.clock(), new SystemClock());
        DecisionLoop loop = new DecisionLoop(
                clock,
                clock instanceof SteppedClock stepped
                        ? () -> SteppedClockAccess.pausedNanos(stepped)
                        : RunningTime::pausedNanos);
        workers = new ThreadWorkers();
        kernel = Kernel.of(settings, clock, loop, workers, host.observer());
        commands = new Commands(kernel, failure -> tellOwner(host, failure));
        watchdog = new Watchdog(loop, kernel.jobs(), workers, settings.stallTimeout(), this::announceBreakdown);
        replies = new ReplyAwaiter(clock, loop);
        adopted = new AdoptedModules(kernel, commands, replies);
        closer = new GuardedShutdown(kernel, commands, replies, watchdog, workers);
        LoopThread loopThread =
                new LoopThread(loop, kernel.jobs(), clock, watchdog, kernel.facts()::isInUse, this::hasModules);
        leaveTestClock = clock instanceof SteppedClock stepped
                ? SteppedClockAccess.attach(stepped, new QuiescenceDetector(loop, loopThread, workers)::awaitQuiescence)
                : () -> {};
    }

    @Override
    public EngineRuntime runtime() {
        return new RuntimeFacade(this);
    }

    @Override
    public void install(List<ModuleDeclaration> modules, List<String> warnings) {
        modules.forEach(adopted::installed);
        define(modules.stream().map(ModuleDefinition::of).toList(), warnings);
    }

    @Override
    public void adopt(ModuleDeclaration work) {
        adopted.add(work);
    }

    @Override
    public void release(String id) {
        adopted.remove(id);
    }

    @Override
    public void validate(ModuleDeclaration work) {
        SettingsResolver.resolve(ModuleDefinition.of(work), kernel.settings().defaults());
    }

    @Override
    public void note(WorkChange change) {
        adopted.note(change);
    }

    @Override
    public void lastResort(@Nullable LastResortCall call) {
        // First, so that the cause is on record by the time that anybody acts on the probe.
        lastResortListeners.forEach(listener -> listener.accept(call));
        lastResort = call != null && call.endsLiveness() ? call.summary() : null;
        if (call != null) {
            adopted.note(call);
        }
    }

    @Override
    public void onLastResort(Consumer<@Nullable LastResortCall> listener) {
        lastResortListeners.add(listener);
    }

    @Override
    public Duration shutdownBudget() {
        DrainReport drain = commands.participants().report();
        return new ShutdownTimes(kernel.settings(), modules().inDeclaredOrder(), drain.kinds())
                .total(drain.hostSteps().get());
    }

    void define(List<ModuleDefinition> definitions, List<String> warnings) {
        if (!definitions.isEmpty() || allowsDynamicModules()) {
            FailureCause.prepare();
        }
        replies.await(commands.install(definitions, warnings));
        commands.warnings().forEach(warning -> log.warn("{}", Text.oneLine(warning)));
    }

    @Override
    public void drainWith(Map<String, DrainParticipant> participants, Supplier<Map<String, Duration>> hostSteps) {
        commands.participants().register(participants, hostSteps);
    }

    @Override
    public void execute(Command command) {
        retainRunningTime();
        if (command.moduleId() != null) {
            adopted.execute(command, command.moduleId());
        } else if (command.action() == Command.Action.START) {
            awaitStart(commands.submit(command));
            awaitResumed();
        } else {
            Runnable excused = excuseCaller();
            try {
                replies.await(commands.submit(command));
            } finally {
                excused.run();
            }
            if (command.action() == Command.Action.RESTART) {
                awaitResumed();
            }
        }
    }

    @Override
    public void resume() {
        retainRunningTime();
        try {
            awaitStart(commands.submit(commands.lifecycle()::resume));
        } catch (CommandRefusedException broken) {
            // With no modules, the application loses nothing by a broken engine.
            if (hasModules()) {
                throw broken;
            }
        }
    }

    @Override
    public void pause() {
        closer.pause();
    }

    @Override
    public void drainForClose() {
        closing = true;
        excuseCallerForGood();
        closer.drain();
    }

    @Override
    public void close() {
        closing = true;
        excuseCallerForGood();
        if (closer.close()) {
            workers.close();
            leaveTestClock.run();
            if (retainsRunningTime.getAndSet(false)) {
                RunningTime.release();
            }
        }
    }

    void addModule(String id, EngineModule module, Consumer<ModuleOptions> options) {
        ModuleDefinition definition = ModuleDefinition.of(id, ModuleKind.DYNAMIC, ModuleSource.of(module), 0, options);
        replies.await(commands.submit(reply -> commands.dynamic().add(definition, reply)));
    }

    void removeModule(String id) {
        replies.await(commands.submit(reply -> commands.dynamic().remove(id, reply)));
    }

    Admission admit(String id) {
        Probes probes = probes();
        Admission own = probes.runtime().modules().admission(id);
        if (own == null) {
            throw ModuleCommands.unknown(id);
        }
        return probes.admission(own);
    }

    Admission admit(String id, Supplier<? extends EngineModule> factory, Consumer<ModuleOptions> options) {
        ModuleTable modules = modules();
        ModuleSnapshot module = modules.find(id);
        boolean replaceable = module == null
                ? modules.admission(id) == null
                : module.givenUp() && module.role().kind() == ModuleKind.DYNAMIC;
        if (replaceable && allowsDynamicModules()) {
            ModuleDefinition definition =
                    ModuleDefinition.of(id, ModuleKind.DYNAMIC, ModuleSource.lazy(factory), 0, options);
            try {
                replies.await(commands.submit(reply -> commands.dynamic().provision(definition, reply)));
            } catch (CommandRefusedException refused) {
                log.debug("Not provisioning '{}': {}", Text.oneLine(id), refused.reason());
            }
        }
        Probes probes = probes();
        return probes.admission(requireNonNullElse(probes.runtime().modules().admission(id), Admission.ENGINE_STOPPED));
    }

    @Override
    public EngineView view() {
        return new StatusView(probes());
    }

    @Override
    public boolean hasModules() {
        return !modules().isEmpty();
    }

    @Override
    public EngineReports reports() {
        return new Reports(
                probes(),
                kernel.settings(),
                kernel.clock(),
                kernel.journal().timeline(),
                warnings(),
                commands.participants().report());
    }

    @Override
    public RequestGate gate() {
        return commands.gate();
    }

    @Override
    public boolean allowsDynamicModules() {
        return kernel.settings().maxDynamicModules() > 0;
    }

    @Override
    public CommandRefusedException unknownModule(String id) {
        return ModuleCommands.unknown(id, modules().each().map(ModuleSnapshot::id));
    }

    @Override
    public void subscribe(String name, Consumer<? super EventView> listener) {
        kernel.journal().subscribe(name, listener);
    }

    @Override
    public void onBreakdown(Consumer<String> listener) {
        breakdownListeners.add(listener);
    }

    public Probes probes() {
        return Probes.of(
                        kernel.snapshots().latest(),
                        watchdog.breakdown(),
                        closing,
                        kernel.settings().liveWhenFailed(),
                        kernel.loop().readClock())
                .withLastResort(lastResort);
    }

    public List<String> warnings() {
        return commands.warnings();
    }

    List<EngineEvent> timeline() {
        return List.copyOf(kernel.journal().timeline().events());
    }

    private void retainRunningTime() {
        if (!closing && !retainsRunningTime.getAndSet(true)) {
            RunningTime.retain();
        }
    }

    private ModuleTable modules() {
        return kernel.snapshots().latest().modules();
    }

    private Runnable excuseCaller() {
        commands.gate().excuseCaller();
        return commands.participants().excuseCaller();
    }

    private void excuseCallerForGood() {
        try {
            excuseCaller();
        } catch (OutOfMemoryError full) {
            // The close must go on, even if it then waits for its own caller until a timeout.
        }
    }

    private void awaitResumed() {
        if (!commands.participants().isEmpty()) {
            replies.awaitStop(commands.submit(reply -> commands.participants().whenResumed(reply::done)), () -> true);
        }
    }

    private void awaitStart(Reply reply) {
        try {
            replies.awaitInterruptibly(reply);
        } catch (InterruptedException interrupt) {
            kernel.loop().post(() -> commands.lifecycle().abandon(reply));
            replies.awaitStop(reply, () -> true);
            Thread.currentThread().interrupt();
            replies.await(reply);
        } catch (ModuleFailedException failure) {
            // The process is likely to end on this, and the log is written on a daemon thread.
            kernel.journal().flush();
            throw failure;
        }
    }

    private void tellOwner(HostServices host, EngineFailure failure) {
        try {
            host.owner().accept(this, failure);
        } catch (RuntimeException | Error thrown) {
            log.error("The shutdown that a module's failure called for has failed", Throwables.forLog(thrown));
        }
    }

    private void announceBreakdown(String reason) {
        if (reason.isEmpty() || hasModules()) {
            breakdownListeners.forEach(listener -> listener.accept(reason));
        }
    }
}
