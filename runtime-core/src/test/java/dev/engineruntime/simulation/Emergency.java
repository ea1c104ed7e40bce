package dev.engineruntime.simulation;

import static dev.engineruntime.simulation.Invariants.require;
import static java.time.Duration.ofMillis;

import dev.engineruntime.internal.lifecycle.EmergencyStop;
import dev.engineruntime.internal.loop.Stopwatch;
import dev.engineruntime.internal.report.ModuleSnapshot;
import dev.engineruntime.internal.report.Probes;
import dev.engineruntime.internal.report.ShutdownTimes;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;

/** What must hold once a decision has thrown: the probes are down, and a close still stops every module, in time. */
final class Emergency implements Stopwatch {

    private final Simulated engine;
    private final Random random;
    private final long began;

    Emergency(Simulated engine, Random random) {
        this.engine = engine;
        this.random = random;
        this.began = engine.world().nanoTime();
    }

    void play(Invariants invariants) {
        Probes probes = engine.probes();
        require(!probes.live() && !probes.ready(), "a broken engine is neither live nor ready");
        require(probes.livenessReason().contains("broken"), "a broken engine says so");
        // On real threads, a job that has a thread begins within the first wait.
        while (!engine.world().queued.isEmpty()) {
            engine.world().moveAJob(random);
        }
        List<String> owed = invariants.modulesOwedAStop();
        List<String> inReverse = engine.modules().stream()
                .sorted(Comparator.comparingLong(ModuleSnapshot::order).reversed())
                .map(ModuleSnapshot::id)
                .filter(owed::contains)
                .toList();
        invariants.stopsCalled.clear();
        long budget = new ShutdownTimes(engine.kernel().settings(), engine.modules(), Set.of())
                .worstCase()
                .toNanos();
        Set<String> stuck = new HashSet<>();
        EmergencyStop stop = new EmergencyStop(
                engine.kernel(),
                engine.world(),
                engine.commands().gate(),
                engine.commands().participants(),
                (line, thrown) -> {
                    if (thrown == null) {
                        stuck.add(line);
                    }
                });
        stop.drain(this);
        stop.stopModules(this, budget);
        require(elapsed() <= budget, "an emergency stop ends within the worst case");
        require(
                invariants.stopsCalled.equals(inReverse),
                "an emergency stop calls " + inReverse + ", not " + invariants.stopsCalled);
        invariants.checkHooks();
        if (stuck.isEmpty()) {
            invariants.checkAtTheEnd();
        }
    }

    @Override
    public long elapsed() {
        return engine.world().nanoTime() - began;
    }

    @Override
    public void pause() {
        if (!engine.world().moveAJob(random)) {
            engine.world().passTime(ofMillis(10), Long.MAX_VALUE);
        }
    }
}
