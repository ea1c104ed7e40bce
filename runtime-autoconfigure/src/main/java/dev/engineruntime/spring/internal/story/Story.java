package dev.engineruntime.spring.internal.story;

import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.internal.text.Json;
import dev.engineruntime.spring.internal.settings.ChangingWarnings;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.boot.context.event.ApplicationFailedEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.SmartLifecycle;
import org.springframework.context.support.DefaultLifecycleProcessor;
import org.springframework.core.SpringProperties;

/** Records one application context, from the making of this bean until the last of the application's is destroyed. */
final class Story implements PreviousRuns, SmartLifecycle, DisposableBean {

    private final ConfigurableApplicationContext context;
    private final HostedEngine engine;
    private final CurrentProcess present;
    private final Recorder recorder;

    private Story(
            ConfigurableApplicationContext context, HostedEngine engine, Path directory, ChangingWarnings warnings) {
        this.context = context;
        this.engine = engine;
        this.present = new CurrentProcess(engine);
        this.recorder = new Recorder(directory, present, warnings);
    }

    static PreviousRuns begin(
            ConfigurableApplicationContext context,
            HostedEngine engine,
            Path directory,
            ChangingWarnings warnings,
            AfterLastBeanDestroyed last) {
        Story story = new Story(context, engine, directory, warnings);
        story.listen();
        // Spring halts the JVM or takes a checkpoint just before it starts its lifecycle beans, and this is one.
        if (Stream.of(DefaultLifecycleProcessor.EXIT_PROPERTY_NAME, DefaultLifecycleProcessor.CHECKPOINT_PROPERTY_NAME)
                .map(SpringProperties::getProperty)
                .noneMatch(DefaultLifecycleProcessor.ON_REFRESH_VALUE::equalsIgnoreCase)) {
            story.start();
        }
        // A bean that hangs in its destruction can still get the process killed.
        last.runs(story.recorder::stop);
        return story;
    }

    @Override
    public List<Json> report(@Nullable String withheld) {
        return recorder.previousRuns().stream()
                .map(process -> process.report(withheld))
                .toList();
    }

    @Override
    public int lastResortsInARow(String work) {
        return (int) recorder.previousRuns().stream()
                .takeWhile(process -> work.equals(process.lastResortWork()))
                .count();
    }

    @Override
    public void awaitReading() {
        recorder.start();
        recorder.awaitFirstReading();
    }

    @Override
    public void start() {
        recorder.start();
    }

    // In a close, recording goes on until the application's beans have been destroyed.
    @Override
    public void stop() {
        if (!context.isClosed()) {
            recorder.stop();
        }
    }

    @Override
    public boolean isRunning() {
        return recorder.isRecording();
    }

    @Override
    public int getPhase() {
        return Integer.MIN_VALUE;
    }

    @Override
    public void destroy() {
        // A refresh that fails destroys the beans without a close. So does one that SIGTERM cancels.
        if (!context.isClosed() && !engine.view().isClosed()) {
            present.applicationFailed(null);
        }
        recorder.wake();
    }

    private void listen() {
        engine.subscribe("story-events", event -> {
            present.happened(event);
            recorder.wake();
        });
        engine.onBreakdown(reason -> {
            present.breakdownChanged(reason);
            recorder.wake();
        });
        engine.onLastResort(call -> {
            present.lastResortChanged(call);
            recorder.wake();
        });
        context.addApplicationListener(new FailedStart());
    }

    /** Notes that an {@code ApplicationRunner} threw. The close that follows would otherwise look like an orderly stop. */
    private final class FailedStart implements ApplicationListener<ApplicationFailedEvent> {

        @Override
        public void onApplicationEvent(ApplicationFailedEvent event) {
            if (context.equals(event.getApplicationContext()) && !engine.view().isClosed()) {
                present.applicationFailed(event.getException());
            }
        }

        @Override
        public boolean supportsAsyncExecution() {
            return false;
        }
    }
}
