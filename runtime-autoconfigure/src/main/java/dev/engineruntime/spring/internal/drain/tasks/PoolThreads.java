package dev.engineruntime.spring.internal.drain.tasks;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import org.jspecify.annotations.Nullable;

/** Remembers the threads that a pool makes, and leaves them and their tasks as they are. */
final class PoolThreads implements ThreadFactory {

    private final ThreadFactory original;
    private final Set<Thread> threads = Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));

    private PoolThreads(ThreadFactory original) {
        this.original = original;
    }

    static PoolThreads of(ThreadPoolExecutor pool) {
        PoolThreads threads = new PoolThreads(pool.getThreadFactory());
        pool.setThreadFactory(threads);
        return threads;
    }

    @Override
    public @Nullable Thread newThread(Runnable worker) {
        Thread thread = original.newThread(worker);
        if (thread != null) {
            threads.add(thread);
        }
        return thread;
    }

    List<Thread> all() {
        synchronized (threads) {
            return new ArrayList<>(threads);
        }
    }

    int countAmong(Set<Thread> others) {
        return (int) others.stream().filter(threads::contains).count();
    }
}
