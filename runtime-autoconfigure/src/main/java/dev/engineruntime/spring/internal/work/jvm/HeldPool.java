package dev.engineruntime.spring.internal.work.jvm;

import dev.engineruntime.spring.WorkCondition;
import dev.engineruntime.spring.internal.access.ObjectFields;
import dev.engineruntime.spring.internal.watch.Listening;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.RunnableScheduledFuture;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadPoolExecutor;
import org.jspecify.annotations.Nullable;
import org.springframework.scheduling.concurrent.ExecutorConfigurationSupport;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;
import org.springframework.scheduling.concurrent.ThreadPoolTaskScheduler;

/** The pool that is a bean or in a field, or the pools in a collection. */
final class HeldPool extends Tracked {

    static final String KIND = "executor";

    private final @Nullable Object bean;
    private volatile List<PoolReading> pools = List.of();

    /** Takes the bean, if the pool is one. */
    HeldPool(String id, @Nullable Object bean) {
        super(id, KIND);
        this.bean = bean;
    }

    /** Only the futures of the JDK and of Spring are asked, because any other may be the application's code. */
    static boolean isPeriodic(Object candidate) {
        return candidate instanceof RunnableScheduledFuture<?> task
                && (ObjectFields.isOfTheJdk(task.getClass())
                        || task.getClass().getName().startsWith("org.springframework."))
                && task.isPeriodic();
    }

    /** Whether the bean is a pool itself, or Spring's usual holder of one. */
    static boolean isPlain(@Nullable Object bean) {
        return bean instanceof ThreadPoolExecutor
                || bean instanceof ThreadPoolTaskExecutor
                || bean instanceof ThreadPoolTaskScheduler;
    }

    @SuppressWarnings("ReferenceEquality")
    boolean isOf(Object candidate) {
        return bean == candidate;
    }

    /** What is present may include periodic futures, which then belong to the one pool among it. */
    @Override
    boolean follow(List<Held> present, Look look) {
        List<PoolReading> now = new ArrayList<>();
        List<Future<?>> futures = new ArrayList<>();
        for (Held held : present) {
            if (held.object() instanceof ExecutorService executor) {
                now.add(readingOf(executor));
            } else {
                futures.add((Future<?>) held.object());
            }
        }
        now.stream()
                .filter(pool -> pool.executor instanceof ScheduledExecutorService)
                .forEach(pool -> pool.periodic.follow(pool.executor, futures, look));
        pools = now;
        return !now.isEmpty();
    }

    // The id of a plain pool among the beans is promised to programs that rely on it.
    @Override
    public boolean yieldsItsId() {
        return !isPlain(bean);
    }

    @Override
    public @Nullable String description() {
        List<PoolReading> present = pools;
        return present.size() == 1 ? present.get(0).description() : present.size() + " pools";
    }

    @Override
    public @Nullable Long failures() {
        List<PoolReading> scheduled = pools.stream()
                .filter(pool -> pool.executor instanceof ScheduledExecutorService)
                .toList();
        return scheduled.isEmpty()
                ? null
                : scheduled.stream()
                        .mapToLong(pool -> pool.periodic.casualties.count())
                        .sum();
    }

    @Override
    public WorkCondition condition() {
        Comparator<WorkCondition> longestOverdueFirst =
                Comparator.comparing(WorkCondition::overdueSince, Comparator.nullsLast(Comparator.naturalOrder()));
        return pools.stream()
                .map(PoolReading::condition)
                .min(Listening.WORST_FIRST.thenComparing(longestOverdueFirst))
                .orElse(WorkCondition.off("It has no pool"));
    }

    @SuppressWarnings("ReferenceEquality") // Calling equals could run the application's code.
    private PoolReading readingOf(ExecutorService executor) {
        return pools.stream()
                .filter(known -> known.executor == executor)
                .findFirst()
                .orElseGet(() ->
                        new PoolReading(executor, bean instanceof ExecutorConfigurationSupport spring ? spring : null));
    }
}
