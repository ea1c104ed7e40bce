package dev.engineruntime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.engineruntime.internal.engine.RuntimeFacade;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EventsTest extends RuntimeFixture {

    @RegisterExtension
    final Logged log = new Logged();

    @Test
    void theTimelineKeepsTheNewestAndTheFirstFailureStaysVisible() {
        builder.storyCapacity(8);
        declare("a");
        start();
        module("a").failingStarts = 1000;
        crash("a", new IOException("the real cause"));
        seconds(3000);
        Map<String, Object> story =
                ((RuntimeFacade) runtime).engine().reports().story(null).map();
        List<EngineEvent> timeline = runtime.timeline();
        assertThat(timeline).hasSize(8);
        assertThat(story).containsEntry("droppedEvents", timeline.get(7).sequence() - 8);
        assertThat(story.toString()).contains("the real cause");
    }

    @Test
    void aCrashLoopLogsOneTracePerDistinctFailureAndOneLinePerAttempt() {
        declare("a");
        start();
        log.lines.clear();
        module("a").failingStarts = 10;
        crash("a");
        seconds(31);
        assertThat(log.lines)
                .filteredOn(line -> line.getThrowableProxy() != null)
                .hasSize(2);
        assertThat(log.lines)
                .filteredOn(line -> line.getThrowableProxy() == null)
                .hasSize(6)
                .allMatch(line -> line.getFormattedMessage().startsWith("Restarting a in "));
    }

    @Test
    void aStuckThreadsStackIsLogged() {
        declare("a", options -> {}).onStop = context -> hangDeaf();
        start();
        begin(runtime::stop);
        seconds(10);
        assertThat(log.text()).contains("is stuck", "RuntimeFixture.hangDeaf");
    }

    @Test
    void messagesForgeNoLogLineAndShowNoSecret() {
        declare("a");
        start();
        crash("a", new IOException("bad\nINFO forged {}", new IOException("password=hunter2")));
        assertThat(log.text())
                .contains("bad\\nINFO forged {}", "password=******")
                .doesNotContain("\nINFO", "hunter2");
    }

    @Test
    void aSlowOrThrowingListenerHarmsNothingAndAListenerMayCallTheRuntime() {
        List<Long> seen = new CopyOnWriteArrayList<>();
        builder.listener(event -> hangDeaf());
        builder.listener(event -> {
            seen.add(event.sequence());
            if (event.type().equals("auto_restart_gave_up")) {
                runtime.resetModule("a");
            }
            throw new AssertionError("listener");
        });
        declare("a", options -> options.restart(RestartPolicy.NEVER));
        start();
        crash("a");
        await().until(() -> state("a") == ModuleState.RUNNING);
        assertThat(trace()).isEqualTo("-a +a");
        await().untilAsserted(() -> assertThat(seen)
                .isEqualTo(
                        runtime.timeline().stream().map(EngineEvent::sequence).toList()));
    }

    @Test
    void aListenerThatThrowsACheckedExceptionOrLeavesAnInterruptLosesNoLaterEvent() {
        List<String> seen = new CopyOnWriteArrayList<>();
        builder.listener(event -> {
            seen.add(event.type() + (Thread.currentThread().isInterrupted() ? " with an interrupt" : ""));
            hangDeaf();
            Thread.currentThread().interrupt();
            EventsTest.<RuntimeException>throwUnchecked(new IOException("as Kotlin may"));
        });
        declare("a", "b", "c");
        start();
        release.countDown();
        await().untilAsserted(() -> assertThat(seen).isEqualTo(events()));
    }

    @ParameterizedTest
    @CsvSource({"true, WARN", "false, INFO"})
    void aRequiredModuleThatBecomesUnavailableIsAWarning(boolean required, String level) {
        class Away extends Scripted implements CheckedModule {
            @Override
            public ModuleHealth check() {
                return ModuleHealth.unavailable("no route");
            }
        }
        builder.module("a", new Away(), options -> options.required(required));
        start();
        assertThat(log.text()).contains(level + " Module 'a' is unavailable: no route");
    }

    @SuppressWarnings("unchecked")
    private static <T extends Throwable> void throwUnchecked(Throwable thrown) throws T {
        throw (T) thrown;
    }
}
