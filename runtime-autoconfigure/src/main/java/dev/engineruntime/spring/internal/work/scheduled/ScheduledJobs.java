package dev.engineruntime.spring.internal.work.scheduled;

import dev.engineruntime.spring.BackgroundWork;
import java.util.Collection;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.scheduling.TaskScheduler;
import org.springframework.scheduling.config.ScheduledTaskRegistrar;
import org.springframework.scheduling.config.TaskSchedulerRouter;

/** All of Spring's jobs. A job is one method of one bean, however many schedules it has, or one task of a configurer. */
final class ScheduledJobs implements BackgroundWork.Source, DisposableBean {

    // One more than are watched, so that the watch can say that it is full.
    private static final int MOST_JOBS = 1001;

    private final boolean needed;
    private final JobNames names;
    private final SchedulerChoice choice;
    private final RunObservations observations = new RunObservations();
    private final Map<String, ScheduledJob> byId = new LinkedHashMap<>();

    // Until the context has started, a method is named before it is scheduled. A lazy bean's is scheduled first.
    private final IdentityHashMap<Runnable, ScheduledJob> namedOnly = new IdentityHashMap<>();
    private final Map<Runnable, ScheduledJob> scheduledOnly = new LinkedHashMap<>();

    private volatile List<ScheduledJob> all = List.of();

    ScheduledJobs(ConfigurableListableBeanFactory beans, boolean needed) {
        this.needed = needed;
        this.names = new JobNames(beans);
        this.choice = new SchedulerChoice(beans);
        beans.getBean(ScheduledMethods.class).handTo(needed ? this::declared : task -> {});
    }

    /** Puts itself between the registrar and its scheduler. */
    void watch(ScheduledTaskRegistrar registrar) {
        TaskScheduler scheduler = registrar.getScheduler();
        if (needed && scheduler != null && !(scheduler instanceof WatchingScheduler)) {
            observations.useRegistrar(registrar);
            registrar.setTaskScheduler(
                    scheduler.getClass() == TaskSchedulerRouter.class
                            ? new WatchingScheduler(scheduler, choice::forTask, this)
                            : new WatchingScheduler(scheduler, task -> scheduler, this));
        }
    }

    @Override
    public Collection<ScheduledJob> find() {
        List<Runnable> unnamed;
        synchronized (this) {
            unnamed = List.copyOf(scheduledOnly.keySet());
        }
        for (Runnable task : unnamed) {
            nameTask(task, names.of(task));
        }
        return all;
    }

    @Override
    public void destroy() {
        choice.destroy();
    }

    /** The job of a task that is being scheduled, or {@code null} if there are too many to watch. */
    synchronized @Nullable ScheduledJob jobOf(Runnable task) {
        ScheduledJob named = namedOnly.remove(task);
        if (named != null) {
            return named;
        }
        if (scheduledOnly.size() >= MOST_JOBS) {
            scheduledOnly.values().removeIf(ScheduledJob::isOver);
        }
        return scheduledOnly.size() >= MOST_JOBS
                ? null
                : scheduledOnly.computeIfAbsent(task, unused -> new ScheduledJob(this));
    }

    RunObservations observations() {
        return observations;
    }

    /** The id of the job that has held a thread of this pool for longest. */
    @Nullable
    String holderOf(Object pool, ScheduledJob waiting) {
        return all.stream()
                .filter(job -> !job.equals(waiting) && job.holdsThreadOf(pool))
                .min(Comparator.comparingLong(ScheduledJob::busySince))
                .map(ScheduledJob::id)
                .orElse(null);
    }

    private synchronized void declared(ScheduledMethods.Declared method) {
        ScheduledJob running = scheduledOnly.remove(method.task());
        ScheduledJob job = register(
                JobNames.of(method.beanName(), method.method()), running != null ? running : new ScheduledJob(this));
        if (job != null) {
            job.standsFor(method.bean(), method.method());
            if (running == null) {
                namedOnly.put(method.task(), job);
            }
        }
    }

    // A task that is cancelled and scheduled again, as for a new cron expression, keeps its entry.
    private synchronized void nameTask(Runnable task, JobNames.Name name) {
        ScheduledJob job = scheduledOnly.remove(task);
        for (int number = 1; job != null; number++) {
            ScheduledJob other = byId.get(name.id(number));
            if (other == null || other.isOver()) {
                job.describeTask(name.text());
                register(name.id(number), job);
                return;
            }
        }
    }

    private @Nullable ScheduledJob register(String id, ScheduledJob job) {
        ScheduledJob known = byId.get(id);
        if (known != null) {
            known.takeOver(job);
            return known;
        }
        if (byId.size() >= MOST_JOBS) {
            return null;
        }
        job.name(id);
        byId.put(id, job);
        all = List.copyOf(byId.values());
        return job;
    }
}
