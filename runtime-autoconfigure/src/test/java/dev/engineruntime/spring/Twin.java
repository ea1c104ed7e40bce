package dev.engineruntime.spring;

import static dev.engineruntime.spring.App.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;

/** One of two listeners that meet the same fault: one is only watched, and the other adopted. */
class Twin {

    final Steerable handler = new Steerable();
    final List<String> handled = new CopyOnWriteArrayList<>();
    volatile Consumer<String> onMessage = message -> {};
    private final String id;

    Twin(String id) {
        this.id = id;
    }

    public String getId() {
        return id;
    }

    void handle(String message) {
        handler.run();
        onMessage.accept(message);
        handled.add(message);
    }

    void awaitHandled(String... messages) {
        eventually(() -> assertThat(handled).as(id).contains(messages));
    }

    /** Runs the fault on the first such message. */
    void once(String message, Runnable fault) {
        AtomicBoolean due = new AtomicBoolean(true);
        onMessage = given -> {
            if (given.equals(message) && due.getAndSet(false)) {
                fault.run();
            }
        };
    }

    /** Stands for work that takes this long, and fails if it is interrupted. */
    static void work(Duration time) {
        try {
            Thread.sleep(time.toMillis());
        } catch (InterruptedException interrupt) {
            throw new IllegalStateException(interrupt);
        }
    }
}
