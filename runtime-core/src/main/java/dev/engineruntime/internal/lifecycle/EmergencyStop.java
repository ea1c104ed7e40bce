package dev.engineruntime.internal.lifecycle;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.internal.activation.Kernel;
import dev.engineruntime.internal.loop.Job;
import dev.engineruntime.internal.loop.Stopwatch;
import dev.engineruntime.internal.loop.Workers;
import dev.engineruntime.internal.model.OwedCleanUps;
import dev.engineruntime.internal.model.StopSignal;
import dev.engineruntime.internal.report.ModuleSnapshot;
import dev.engineruntime.internal.text.Text;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The drain and the stop of all modules, for a runtime whose loop has halted. It runs on the caller's thread, and
 * relies only on the last snapshot and on what module threads have noted themselves.
 */
public final class EmergencyStop {

    /** What is kept back for each later module, so that one which hangs cannot use up their turn. */
    private static final long RESERVE_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    private final Kernel kernel;
    private final Workers workers;
    private final CountingGate gate;
    private final Participants participants;
    private final BiConsumer<String, @Nullable Throwable> log;

    @GuardedBy("this")
    private boolean stopped;

    /** The given {@code log} must not block. */
    public EmergencyStop(
            Kernel kernel,
            Workers workers,
            CountingGate gate,
            Participants participants,
            BiConsumer<String, @Nullable Throwable> log) {
        this.kernel = kernel;
        this.workers = workers;
        this.gate = gate;
        this.participants = participants;
        this.log = log;
    }

    /** Time that is already on the stopwatch counts towards the drain's delay and timeouts. */
    public void drain(Stopwatch time) {
        gate.announceClosing();
        if (gate.isShut()) {
            return;
        }
        long delay = kernel.settings().drainDelay().toNanos();
        List<EmergencyParticipant> draining = new ArrayList<>();
        try {
            for (Participant participant : participants.takingPart(hasModules())) {
                Duration timeout = kernel.settings().drainTimeouts().of(participant.kind(), hasModules());
                EmergencyParticipant one = new EmergencyParticipant(participant, requireNonNull(timeout), log);
                if (workers.tryStart(one.job())) {
                    draining.add(one);
                }
            }
            await(time, delay, () -> false);
            awaitWork(time, delay, draining);
        } finally {
            draining.forEach(EmergencyParticipant::close);
        }
    }

    private void awaitWork(Stopwatch time, long delay, List<EmergencyParticipant> draining) {
        draining.forEach(EmergencyParticipant::refuse);
        if (hasModules()) {
            gate.shut();
            await(time, delay + kernel.settings().requestTimeout().toNanos(), () -> gate.requests() == 0);
        }
        // Count twice: a request may have handed work to a participant that had already said zero.
        for (int round = 1; round <= 2; round++) {
            for (EmergencyParticipant participant : draining) {
                participant.countAfresh(round);
            }
            while (draining.stream()
                            .filter(one -> !one.isOver(time.elapsed() - delay))
                            .count()
                    > 0) {
                time.pause();
            }
        }
    }

    /** Tries each module's stop, last first, and returns by the deadline on the stopwatch. A second call does nothing. */
    public synchronized void stopModules(Stopwatch time, long deadline) {
        if (stopped || !hasModules()) {
            return;
        }
        gate.announceClosing();
        gate.shut();
        Map<String, List<OwedCleanUps.CleanUp>> owed =
                kernel.owedCleanUps().all().stream().collect(Collectors.groupingBy(OwedCleanUps.CleanUp::moduleId));
        Map<String, List<Job>> running = workers.unfinished().stream()
                .filter(job -> job.moduleId() != null && job.kind() != Job.Kind.INTERNAL)
                .collect(Collectors.groupingBy(Job::moduleId));
        List<ModuleSnapshot> modules = kernel.snapshots().latest().modules().inDeclaredOrder();
        for (int i = modules.size() - 1; i >= 0; i--) {
            ModuleSnapshot module = modules.get(i);
            long left = deadline - time.elapsed();
            long share = Math.min(
                    module.role().settings().stopTimeout().toNanos(), left - Math.min(i * RESERVE_NANOS, left / 2));
            new ModuleStop(module, running.getOrDefault(module.id(), List.of()), time, share)
                    .run(owed.getOrDefault(module.id(), List.of()));
        }
        stopped = true;
    }

    private boolean hasModules() {
        return !kernel.snapshots().latest().modules().isEmpty();
    }

    private static boolean await(Stopwatch time, long deadline, BooleanSupplier done) {
        while (!done.getAsBoolean()) {
            if (time.elapsed() >= deadline) {
                return false;
            }
            time.pause();
        }
        return true;
    }

    /** The same steps as an ordinary stop of one module. */
    private final class ModuleStop {

        private final ModuleSnapshot module;
        private final List<Job> jobs;
        private final Stopwatch time;
        private final long interruptAt;
        private final long deadline;

        ModuleStop(ModuleSnapshot module, List<Job> running, Stopwatch time, long share) {
            this.module = module;
            this.jobs = new ArrayList<>(running);
            this.time = time;
            this.interruptAt = time.elapsed()
                    + Math.min(module.role().settings().interruptAfter().toNanos(), share / 2);
            this.deadline = time.elapsed() + share;
        }

        void run(List<OwedCleanUps.CleanUp> owed) {
            for (OwedCleanUps.CleanUp cleanUp : owed) {
                StopSignal signal = cleanUp.signal();
                if (signal != null) {
                    signal.raise(true);
                    signal.wakeSleepers();
                }
            }
            interrupt(Job.Kind.HOOK);
            if (!await(time, interruptAt, this::allOver)) {
                interrupt(Job.Kind.TASK);
            }
            owed.stream().filter(cleanUp -> cleanUp.signal() != null).forEach(stop -> start("stop", stop));
            if (await(time, deadline, this::allOver)) {
                owed.stream().filter(cleanUp -> cleanUp.signal() == null).forEach(closing -> start("destroy", closing));
            }
            if (!await(time, deadline, this::allOver)) {
                interrupt(Job.Kind.CLEAN_UP);
                log.accept("Module '" + module.id() + "' did not stop in time", null);
            }
        }

        private void start(String name, OwedCleanUps.CleanUp cleanUp) {
            Job job =
                    new Job(Job.Kind.CLEAN_UP, "engine-" + Text.oneLine(module.id()) + "-" + name, module.id(), () -> {
                        try {
                            if (kernel.owedCleanUps().claim(cleanUp)) {
                                cleanUp.run();
                            }
                        } catch (Throwable thrown) {
                            log.accept("Module '" + module.id() + "' failed in phase stop", thrown);
                        }
                    });
            jobs.add(job);
            await(time, deadline, () -> workers.tryStart(job));
        }

        private void interrupt(Job.Kind kind) {
            for (Job job : jobs) {
                Job internalJob = job.kind() == kind ? job.interrupt() : null;
                if (internalJob != null) {
                    await(time, deadline, () -> workers.tryStart(internalJob));
                }
            }
        }

        private boolean allOver() {
            return jobs.stream().allMatch(Job::isOver);
        }
    }
}
