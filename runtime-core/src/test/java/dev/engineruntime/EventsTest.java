package dev.engineruntime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.read.ListAppender;
import dev.engineruntime.internal.engine.RuntimeFacade;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;

class EventsTest extends RuntimeFixture {

    private final Logger logger = (Logger) LoggerFactory.getLogger(EngineRuntime.class);
    private final ListAppender<ILoggingEvent> log = new ListAppender<>();

    @BeforeEach
    void listenToTheLog() {
        log.start();
        logger.addAppender(log);
        logger.setLevel(Level.INFO);
    }

    @AfterEach
    void silenceTheLog() {
        logger.detachAppender(log);
        logger.setLevel(null);
    }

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
        log.list.clear();
        module("a").failingStarts = 10;
        crash("a");
        seconds(31);
        assertThat(log.list)
                .filteredOn(line -> line.getThrowableProxy() != null)
                .hasSize(2);
        assertThat(log.list)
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
        assertThat(logged()).contains("is stuck", "RuntimeFixture.hangDeaf");
    }

    @Test
    void messagesForgeNoLogLineAndShowNoSecret() {
        declare("a");
        start();
        crash("a", new IOException("bad\nINFO forged {}", new IOException("password=hunter2")));
        assertThat(logged()).contains("bad\\nINFO forged {}", "password=******").doesNotContain("\nINFO", "hunter2");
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

    private String logged() {
        return log.list.stream()
                .map(line -> line.getFormattedMessage() + " " + ThrowableProxyUtil.asString(line.getThrowableProxy()))
                .collect(Collectors.joining(" "));
    }
}
