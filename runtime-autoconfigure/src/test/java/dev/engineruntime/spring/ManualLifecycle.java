package dev.engineruntime.spring;

import java.util.concurrent.atomic.AtomicBoolean;
import org.springframework.context.Lifecycle;

/** A bean that Spring does not start by itself. */
final class ManualLifecycle implements Lifecycle {

    final AtomicBoolean running = new AtomicBoolean();

    @Override
    public void start() {
        running.set(true);
    }

    @Override
    public void stop() {
        running.set(false);
    }

    @Override
    public boolean isRunning() {
        return running.get();
    }
}
