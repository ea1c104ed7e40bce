package dev.engineruntime.spring.internal.work.scheduled;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.spring.WorkRuns;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationHandler;
import io.micrometer.observation.ObservationRegistry;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.scheduling.config.ScheduledTaskRegistrar;
import org.springframework.scheduling.support.ScheduledTaskObservationContext;

/**
 * Sees the runs that no wrapper can: reactive ones, and those on a scheduler that must get the original task. It joins
 * Spring's observations only in an application that has such a job.
 */
final class RunObservations implements ObservationHandler<ScheduledTaskObservationContext> {

    private final Map<List<Object>, Set<ScheduledJob>> unwrapped = new ConcurrentHashMap<>();

    @GuardedBy("this")
    private @Nullable ScheduledTaskRegistrar registrar;

    @GuardedBy("this")
    private boolean joined;

    synchronized void useRegistrar(ScheduledTaskRegistrar springs) {
        registrar = springs;
    }

    synchronized void join() {
        if (joined || registrar == null) {
            return;
        }
        joined = true;
        ObservationRegistry registry = registrar.getObservationRegistry();
        // Use a private registry: a handler on a no-op one would switch on all the application's observations.
        if (registry == null || registry.isNoop()) {
            registry = ObservationRegistry.create();
            registrar.setObservationRegistry(registry);
        }
        registry.observationConfig().observationHandler(this);
    }

    void expect(Class<?> type, String method, ScheduledJob job) {
        unwrapped
                .computeIfAbsent(List.of(type, method), unused -> ConcurrentHashMap.newKeySet())
                .add(job);
    }

    /** An observation names a class and no bean, so the jobs of two beans of one class cannot be told apart. */
    boolean tellsApart(ScheduledJob job) {
        return unwrapped.values().stream().anyMatch(jobs -> jobs.size() == 1 && jobs.contains(job));
    }

    @Override
    public boolean supportsContext(Observation.Context context) {
        return context instanceof ScheduledTaskObservationContext;
    }

    @Override
    public void onStart(ScheduledTaskObservationContext context) {
        Turn wrapped = Turn.current();
        Turn own = wrapped == null ? beginTurn(context) : null;
        Turn turn = wrapped != null ? wrapped : own;
        WorkRuns.Run reactive = turn == null ? null : turn.takeReactiveRun();
        if (reactive != null) {
            context.put(WorkRuns.Run.class, reactive);
        }
        if (own != null && reactive != null) {
            own.end(null);
        } else if (own != null) {
            context.put(Turn.class, own);
        }
    }

    @Override
    public void onStop(ScheduledTaskObservationContext context) {
        Throwable thrown = context.getError();
        if (context.remove(Turn.class) instanceof Turn turn) {
            turn.end(thrown);
        } else if (context.remove(WorkRuns.Run.class) instanceof WorkRuns.Run run) {
            if (thrown != null) {
                run.failed(thrown);
            } else if (context.isComplete()) {
                run.succeeded();
            } else {
                run.skipped();
            }
        }
    }

    private @Nullable Turn beginTurn(ScheduledTaskObservationContext context) {
        Set<ScheduledJob> jobs = unwrapped.getOrDefault(
                List.of(context.getTargetClass(), context.getMethod().getName()), Set.of());
        return jobs.size() == 1 ? jobs.iterator().next().beginTurn(false) : null;
    }
}
