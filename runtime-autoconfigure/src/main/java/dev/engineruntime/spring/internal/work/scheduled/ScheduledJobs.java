package dev.engineruntime.spring.internal.work.scheduled;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.spring.BackgroundWork;
import java.util.Collection;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.scheduling.TaskScheduler;
import org.springframework.scheduling.annotation.SchedulingConfigurer;
import org.springframework.scheduling.config.ScheduledTaskRegistrar;
import org.springframework.scheduling.config.TaskSchedulerRouter;

/** All of Spring's jobs. A job is one method of one bean, with all its schedules, or one task of a configurer. */
final class ScheduledJobs implements BackgroundWork.Source, SmartInitializingSingleton, DisposableBean {

    // One more than WorkList's limit, so that the watch notices the overflow and warns.
    private static final int MOST_JOBS = 1001;

    private final ConfigurableListableBeanFactory beans;
    private final boolean needed;
    private final JobNames names;
    private final SchedulerChoice choice;
    private final RunObservations observations = new RunObservations();

    @GuardedBy("this")
    private final Map<String, ScheduledJob> byId = new LinkedHashMap<>();

    // Tasks that await their other half. At startup a method is named first, while a lazy bean's is scheduled first.

    @GuardedBy("this")
    private final IdentityHashMap<Runnable, ScheduledJob> namedOnly = new IdentityHashMap<>();

    @GuardedBy("this")
    private final Map<Runnable, ScheduledJob> scheduledOnly = new LinkedHashMap<>();

    private volatile List<ScheduledJob> all = List.of();

    ScheduledJobs(ConfigurableListableBeanFactory beans, boolean needed) {
        this.beans = beans;
        this.needed = needed;
        this.names = new JobNames(beans);
        this.choice = new SchedulerChoice(beans);
        beans.getBean(ScheduledMethods.class).handTo(needed ? this::declared : task -> {});
    }

    /** Puts a {@link WatchingScheduler} between the registrar and its scheduler. */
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
        // A task that prints like a method, but that no bean has claimed by now, was added by a SchedulingConfigurer.
        Map<Runnable, ScheduledJob> unclaimed;
        synchronized (this) {
            unclaimed = new LinkedHashMap<>(scheduledOnly);
        }
        unclaimed.forEach(this::nameUnclaimed);
        return all;
    }

    // The application's configurers may set another scheduler, so ours runs once more after them. Among configurers
    // with
    // no order, a registered singleton comes last.
    @Override
    public void afterSingletonsInstantiated() {
        if (needed) {
            beans.registerSingleton("engineLastSchedulingConfigurer", (SchedulingConfigurer) this::watch);
        }
    }

    @Override
    public void destroy() {
        choice.destroy();
    }

    /** The job of a task that is being scheduled, or {@code null} if there are too many to watch. */
    @Nullable
    ScheduledJob jobOf(Runnable task) {
        synchronized (this) {
            ScheduledJob named = namedOnly.remove(task);
            if (named != null) {
                return named;
            }
        }
        JobNames.Name name = names.of(task);
        return name.ofMethod() ? jobOfMethod(task, name) : jobOfTask(name, new ScheduledJob(this));
    }

    RunObservations observations() {
        return observations;
    }

    /** The id of the job that has held a thread of this pool for longest. */
    @Nullable
    String holderOf(Object pool, ScheduledJob waiting) {
        return all.stream()
                .filter(job -> !job.equals(waiting) && job.holdsThreadOf(pool))
                .min(Comparator.comparingLong(job -> job.turns().busySince()))
                .map(ScheduledJob::id)
                .orElse(null);
    }

    // A bean that is created again gets its old entry at once, so that even a hang in its first run is seen.
    private synchronized @Nullable ScheduledJob jobOfMethod(Runnable task, JobNames.Name name) {
        ScheduledJob known = byId.get(name.id(1));
        ScheduledJob job =
                (known != null && name.bean() != null && known.isOf(name.bean())) ? known : new ScheduledJob(this);
        return scheduledOnly.size() >= MOST_JOBS ? null : scheduledOnly.computeIfAbsent(task, unused -> job);
    }

    // A task that is cancelled and scheduled again, as for a new cron expression, keeps its entry.
    private @Nullable ScheduledJob jobOfTask(JobNames.Name name, ScheduledJob fresh) {
        fresh.describeTask(name.text());
        for (int number = 1; ; number++) {
            ScheduledJob job = registered(name.id(number), fresh);
            // Asked with no lock held, because a future may wait for the application's trigger.
            if (job == null || job.equals(fresh) || job.isOver()) {
                return job;
            }
        }
    }

    private void nameUnclaimed(Runnable task, ScheduledJob job) {
        JobNames.Name name = names.of(task);
        synchronized (this) {
            if (scheduledOnly.remove(task) != null && job.id().isEmpty()) {
                ScheduledJob named = registered(name.id(1), job);
                for (int number = 2; named != null && !named.equals(job); number++) {
                    named = registered(name.id(number), job);
                }
            }
        }
    }

    private synchronized void declared(ScheduledMethods.Declared method) {
        ScheduledJob running = scheduledOnly.remove(method.task());
        ScheduledJob fresh = (running != null && running.id().isEmpty()) ? running : new ScheduledJob(this);
        ScheduledJob job = registered(JobNames.of(method.beanName(), method.method()), fresh);
        if (job != null && !job.isOf(method.beanName())) {
            // The id is taken by a class with the same simple name, so use the full bean name.
            job = registered(method.beanName() + "-" + method.method().getName(), fresh);
        }
        if (job == null) {
            return;
        }
        job.bindTo(method.beanName(), method.bean(), method.method());
        if (running == null) {
            namedOnly.put(method.task(), job);
        } else if (!job.equals(fresh)) {
            job.takeOver(fresh);
        }
    }

    /** Returns the job with this id, registering the fresh one if there is none, or {@code null} when full. */
    private synchronized @Nullable ScheduledJob registered(String id, ScheduledJob fresh) {
        if (!byId.containsKey(id) && byId.size() < MOST_JOBS) {
            fresh.name(id);
            byId.put(id, fresh);
            all = List.copyOf(byId.values());
        }
        return byId.get(id);
    }
}
