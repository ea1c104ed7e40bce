package dev.engineruntime.spring.internal.threads;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds platform threads, without the pause that taking every stack would cost. */
public final class LiveThreads {

    private LiveThreads() {}

    public static ThreadGroup rootGroup() {
        ThreadGroup root = requireNonNull(Thread.currentThread().getThreadGroup());
        while (root.getParent() != null) {
            root = root.getParent();
        }
        return root;
    }

    public static Stream<Thread> all() {
        ThreadGroup root = rootGroup();
        Thread[] threads = new Thread[root.activeCount() + 16];
        return Arrays.stream(threads, 0, root.enumerate(threads));
    }

    public static @Nullable Thread first(Predicate<Thread> wanted) {
        return all().filter(wanted).findFirst().orElse(null);
    }
}
