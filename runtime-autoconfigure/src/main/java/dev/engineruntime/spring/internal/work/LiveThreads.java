package dev.engineruntime.spring.internal.work;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Finds a platform thread, without the pause that taking every stack would cost. */
final class LiveThreads {

    private LiveThreads() {}

    static @Nullable Thread first(Predicate<Thread> wanted) {
        ThreadGroup root = requireNonNull(Thread.currentThread().getThreadGroup());
        while (root.getParent() != null) {
            root = root.getParent();
        }
        Thread[] threads = new Thread[root.activeCount() + 16];
        return Arrays.stream(threads, 0, root.enumerate(threads))
                .filter(wanted)
                .findFirst()
                .orElse(null);
    }
}
