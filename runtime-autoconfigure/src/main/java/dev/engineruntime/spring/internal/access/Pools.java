package dev.engineruntime.spring.internal.access;

import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadPoolExecutor;
import org.jspecify.annotations.Nullable;
import org.springframework.scheduling.TaskScheduler;

/** Finds the thread pool behind wrappers, such as those of Spring, Spring Security and Micrometer, by their fields alone. */
public final class Pools {

    public static final String OPENING_FLAG = "--add-opens=java.base/java.util.concurrent=ALL-UNNAMED";
    private static final int MOST_WRAPPERS = 6;

    private Pools() {}

    /**
     * Returns a {@link ThreadPoolExecutor}, or one of the JDK's {@linkplain #hidesItsPool wrappers that hide theirs}. It is
     * {@code null} for an executor that has no such pool, or several.
     */
    public static @Nullable ExecutorService behind(Object executor) {
        Set<ExecutorService> found = Collections.newSetFromMap(new IdentityHashMap<>());
        collect(executor, MOST_WRAPPERS, found);
        return found.size() == 1 ? found.iterator().next() : null;
    }

    public static boolean isExecutor(@Nullable Object candidate) {
        return candidate instanceof Executor || candidate instanceof TaskScheduler;
    }

    /** Whether it is what {@code Executors.newSingleThreadExecutor()} or one of its kin returns. */
    public static boolean hidesItsPool(Object executor) {
        return executor.getClass().getName().startsWith("java.util.concurrent.Executors$");
    }

    private static void collect(Object candidate, int wrappersLeft, Set<ExecutorService> found) {
        Object executor = ExistingBeans.targetOf(candidate);
        if (executor instanceof ThreadPoolExecutor pool) {
            found.add(pool);
        } else if (executor instanceof ExecutorService wrapper && hidesItsPool(wrapper)) {
            boolean open = Executors.class.getModule().isOpen("java.util.concurrent", Pools.class.getModule());
            Object inner = open ? PrivateMember.JDK_POOL.read(wrapper, Object.class) : null;
            if (inner == null) {
                found.add(wrapper);
            } else {
                collect(inner, wrappersLeft, found);
            }
        } else if (executor != null && wrappersLeft > 0) {
            for (Object part : ObjectFields.partsOf(executor)) {
                if (part != null && isExecutor(part)) {
                    collect(part, wrappersLeft - 1, found);
                }
            }
        }
    }
}
