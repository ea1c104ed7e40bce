package dev.engineruntime.spring;

import static dev.engineruntime.spring.App.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicReference;

/** A message handler that keeps what it has handled, and that a test can make hang or throw. */
final class Inbox extends Steerable {

    final Queue<String> handled = new ConcurrentLinkedQueue<>();
    private final AtomicReference<Runnable> nextFault = new AtomicReference<>();

    void throwOnce(RuntimeException thrown) {
        nextFault.set(() -> {
            throw thrown;
        });
    }

    void overflowOnce() {
        nextFault.set(() -> {
            throw new StackOverflowError("too deep");
        });
    }

    void take(String message) {
        run();
        Runnable fault = nextFault.getAndSet(null);
        if (fault != null) {
            fault.run();
        }
        handled.add(message);
    }

    void awaitMessage(String message) {
        eventually(() -> assertThat(handled).contains(message));
    }
}
