package dev.engineruntime.spring;

import java.util.List;
import org.springframework.context.SmartLifecycle;

final class TracedLifecycle implements SmartLifecycle {

    volatile boolean running;
    volatile Runnable afterStop = () -> {};

    private final List<String> trace;
    private final int phase;

    TracedLifecycle(List<String> trace, int phase) {
        this.trace = trace;
        this.phase = phase;
    }

    @Override
    public void start() {
        trace.add("+bean");
        running = true;
    }

    @Override
    public void stop() {
        trace.add("-bean");
        running = false;
        afterStop.run();
    }

    @Override
    public boolean isRunning() {
        return running;
    }

    @Override
    public int getPhase() {
        return phase;
    }
}
