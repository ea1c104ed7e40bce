package dev.engineruntime.spring.internal.checks;

import java.lang.reflect.Method;
import java.net.http.HttpClient;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;

/**
 * An HTTP client that can say whether it still works. The JDK's depends on one selector thread, which any
 * {@link OutOfMemoryError} ends for good. Every later check would then fail, and restart what is healthy.
 */
record CheckClient(HttpClient http, List<Thread> selectors) {

    // Both methods exist only from Java 21 on.
    private static final @Nullable Method IS_TERMINATED = ReflectionUtils.findMethod(HttpClient.class, "isTerminated");
    private static final @Nullable Method SHUTDOWN_NOW = ReflectionUtils.findMethod(HttpClient.class, "shutdownNow");

    // The client hides its selector thread. Building it in a fresh thread group lets us find the selector there.
    static CheckClient build(HttpClient.Builder builder) {
        ThreadGroup group = new ThreadGroup("engine-http");
        return CompletableFuture.supplyAsync(() -> new CheckClient(builder.build(), othersIn(group)), task -> {
                    Thread thread = new Thread(group, task, "engine-http-builder");
                    thread.setDaemon(true);
                    thread.start();
                })
                .join();
    }

    boolean works() {
        if (!selectors.isEmpty()) {
            return selectors.stream().anyMatch(Thread::isAlive);
        }
        // No selector was found: it had ended already, or is a virtual thread, which no thread group lists.
        return IS_TERMINATED != null && Boolean.FALSE.equals(ReflectionUtils.invokeMethod(IS_TERMINATED, http));
    }

    // Before Java 21 a client cannot be closed: its selector ends when the client is collected.
    void close() {
        if (SHUTDOWN_NOW != null) {
            ReflectionUtils.invokeMethod(SHUTDOWN_NOW, http);
        }
    }

    private static List<Thread> othersIn(ThreadGroup group) {
        Thread[] threads = new Thread[8];
        return Stream.of(threads)
                .limit(group.enumerate(threads))
                .filter(thread -> !thread.equals(Thread.currentThread()))
                .toList();
    }
}
