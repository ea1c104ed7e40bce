package dev.engineruntime.spring.internal.story;

import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.internal.text.Json;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.boot.context.event.ApplicationFailedEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;

/** Records one application context, from the making of this bean until the last of the application's is destroyed. */
final class Story implements PreviousRuns, DisposableBean {

    private final ConfigurableApplicationContext context;
    private final HostedEngine engine;
    private final PresentRun present;
    private final Recorder recorder;

    private Story(ConfigurableApplicationContext context, HostedEngine engine, Path directory) {
        this.context = context;
        this.engine = engine;
        this.present = new PresentRun(engine);
        this.recorder = new Recorder(directory, present);
    }

    static PreviousRuns begin(
            ConfigurableApplicationContext context, HostedEngine engine, Path directory, LastToClose last) {
        Story story = new Story(context, engine, directory);
        story.listen();
        story.recorder.start();
        // A bean that hangs in its destruction can still get the process killed.
        last.runs(story.recorder::close);
        return story;
    }

    @Override
    public List<Json> report(@Nullable String withheld) {
        return recorder.previousRuns().stream().map(run -> run.report(withheld)).toList();
    }

    @Override
    public void awaitReading() {
        recorder.awaitBeginning();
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
        context.addApplicationListener(new FailedStart());
    }

    /** A runner that throws leads to an ordinary close. */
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
