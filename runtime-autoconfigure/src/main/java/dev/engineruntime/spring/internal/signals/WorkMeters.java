package dev.engineruntime.spring.internal.signals;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.internal.host.LastResortCall;
import dev.engineruntime.spring.internal.watch.RunLog;
import dev.engineruntime.spring.internal.watch.Watch;
import dev.engineruntime.spring.internal.watch.WatchedWork;
import dev.engineruntime.spring.internal.watch.WorkState;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The meters of watched work. A state gets its gauge when first seen, so healthy work has at most two meters. */
final class WorkMeters {

    private final Watch watch;
    private final MeterRegistry registry;

    @GuardedBy("this")
    private final Map<WatchedWork, Registered> known = new HashMap<>();

    WorkMeters(Watch watch, MeterRegistry registry) {
        this.watch = watch;
        this.registry = registry;
    }

    synchronized void follow() {
        known.entrySet().removeIf(old -> {
            boolean forgotten = old.getKey().isGone() && !old.getKey().isAdopted();
            if (forgotten) {
                old.getValue().meters().forEach(registry::remove);
            }
            return forgotten;
        });
        watch.reported().stream()
                .filter(entry -> !entry.isGone() || entry.isAdopted())
                .forEach(this::follow);
    }

    /** Counts a request for a new process. {@code null} means that a request was withdrawn, and is not counted. */
    void count(@Nullable LastResortCall call) {
        if (call != null) {
            Counter.builder("engine.last.resort")
                    .description("How often the last resort has asked for a new process")
                    .tags("work", call.work(), "kind", call.kind())
                    .register(registry)
                    .increment();
        }
    }

    private synchronized void follow(WatchedWork entry) {
        Registered registered = known.computeIfAbsent(entry, this::register);
        WorkState state = entry.status().state();
        if (registered.states().add(state)) {
            registered
                    .meters()
                    .add(Gauge.builder(
                                    "engine.work.state",
                                    entry,
                                    self -> self.status().state() == state ? 1 : 0)
                            .description("1 for the state that the work is in")
                            .tags("work", entry.id(), "kind", entry.kind(), "state", state.name())
                            .register(registry));
        }
    }

    private Registered register(WatchedWork entry) {
        List<Meter> meters = new ArrayList<>(2);
        if (entry.runs() != null) {
            meters.add(Gauge.builder("engine.work.last.success", entry, WorkMeters::lastSuccess)
                    .description("When a run last succeeded, since the epoch")
                    .baseUnit("seconds")
                    .tags("work", entry.id(), "kind", entry.kind())
                    .register(registry));
        }
        return new Registered(EnumSet.noneOf(WorkState.class), meters);
    }

    private static double lastSuccess(WatchedWork entry) {
        RunLog runs = entry.runs();
        Instant at = runs == null ? null : runs.counts().lastSuccessAt();
        return at == null ? Double.NaN : at.toEpochMilli() / 1000.0;
    }

    private record Registered(Set<WorkState> states, List<Meter> meters) {}
}
