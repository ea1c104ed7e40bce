package dev.engineruntime.spring.internal.story;

import static dev.engineruntime.spring.fixture.App.eventually;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.engineruntime.EngineModule;
import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.AppFixture;
import dev.engineruntime.spring.fixture.Server;
import dev.engineruntime.spring.fixture.TrappedClock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.ApplicationRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import tools.jackson.databind.JsonNode;

/** What an application says of those that ran before it. */
@ExtendWith(OutputCaptureExtension.class)
class PreviousRunsTest extends AppFixture {

    private static final String SHOWN = "engine.web.show-messages=true";

    @TempDir
    Path folder;

    @Test
    void byDefaultNothingIsRecorded() {
        App app = app(Server.TOMCAT).module("a", new Traced()).start();
        assertThat(runsOf(app)).isEmpty();
        assertThat(Thread.getAllStackTraces().keySet())
                .noneMatch(thread -> thread.getName().startsWith("engine-story"));
    }

    @OnEachStack
    void aRunThatStoppedHasTheTimelineThatItShowedItselfAndIsNotLogged(Server server, CapturedOutput output) {
        App first = recorded(server)
                .set(SHOWN, "spring.main.lazy-initialization=true")
                .start();
        crash("a");
        clock.advance(ofMinutes(5));
        JsonNode timeline = first.get("/engine/runtime-story").json().get("timeline");
        first.close();

        JsonNode run = runsOf(recorded(server).set(SHOWN).start()).get(0);
        assertThat(run.propertyNames()).containsExactly("startedAt", "lastSeenAt", "end", "message", "timeline");
        assertThat(run.get("end").asString()).isEqualTo("stopped");
        assertThat(run.get("timeline")).startsWith(timeline.valueStream().toArray(JsonNode[]::new));
        assertThat(run.get("timeline").findValuesAsString("type"))
                .contains("module_failed")
                .endsWith("runtime_stopped");
        assertThat(output).doesNotContain("previous run", "story may have gaps", "left alone");
    }

    @Test
    void messagesAreMaskedOnDiskAndShownOnlyToThoseWhoMaySeeThem(CapturedOutput output) throws IOException {
        App first = recorded(Server.TOMCAT)
                .set("engine.defaults.restart=never", "management.endpoint.engine.access=unrestricted")
                .start();
        first.post("/engine/modules/a/restart", "{\"reason\": \"ticket 7\"}");
        crash("a", new IOException("No entry\nwith password=hunter2"));
        assertThat(Stream.of(stories().toFile().list()))
                .hasSize(2)
                .allSatisfy(file -> assertThat(
                                Files.getPosixFilePermissions(stories().resolve(file)))
                        .isEqualTo(PosixFilePermissions.fromString("rw-------")));
        first.close();
        assertThat(Files.getPosixFilePermissions(stories())).isEqualTo(PosixFilePermissions.fromString("rwx------"));
        assertThat(stories().toFile().listFiles()[0])
                .content()
                .contains("No entry")
                .doesNotContain("hunter2");

        JsonNode withheld = runsOf(recorded(Server.TOMCAT).start()).get(0);
        assertThat(output)
                .containsOnlyOnce("The previous run")
                .contains("ended as 'failed'", "Its last failure said: No entry\\nwith password=******");
        assertThat(withheld.get("end").asString()).isEqualTo("failed");
        assertThat(withheld.toString()).contains("java.io.IOException").doesNotContain("No entry", "ticket 7");

        JsonNode shown = runsOf(recorded(Server.TOMCAT).set(SHOWN).start()).get(0);
        assertThat(shown.at("/lastFailure/message").asString()).isEqualTo("No entry\nwith password=******");
        assertThat(shown.findValuesAsString("reason")).containsExactly("ticket 7");
    }

    @Test
    void aStartThatFailsIsNoStopWhoeverFailedItAndAFailureThatWasOvercomeIsNone() {
        EngineModule broken = context -> {
            throw new IOException("no broker");
        };
        ApplicationRunner throwing = arguments -> {
            throw new ArithmeticException();
        };
        Stream.of(
                        recorded(Server.NONE).module("broken", broken),
                        recorded(Server.NONE).set("engine.modules.a.depends-on=nobody"),
                        recorded(Server.NONE).bean("runner", throwing))
                .forEach(app -> assertThat(catchThrowable(app::start)).isNotNull());
        App recovering =
                recorded(Server.NONE).set("engine.defaults.restart=never").start();
        crash("a");
        recovering.runtime().resetModule("a");
        recovering.close();

        assertThat(runsOf(recorded(Server.TOMCAT).start())
                        .valueStream()
                        .map(run -> run.get("end").asString() + ": "
                                + run.get("message").asString()))
                .satisfiesExactly(
                        run -> assertThat(run).startsWith("stopped"),
                        run -> assertThat(run).startsWith("failed").contains("failed to start", "ArithmeticException"),
                        run -> assertThat(run).startsWith("failed").contains("failed to start"),
                        run -> assertThat(run).startsWith("failed").contains("'broken' failed in phase start"));
    }

    @Test
    void aBrokenEngineIsAFailure() {
        TrappedClock trap = new TrappedClock();
        App first = app(Server.NONE)
                .set("engine.story.directory=" + stories())
                .bean("clock", trap)
                .module("a", new Traced())
                .start();
        trap.next.set(() -> {
            throw new ArithmeticException();
        });
        catchThrowable(first.runtime()::start);
        App.eventually(() -> assertThat(first.runtime().status().live()).isFalse());
        first.close();
        JsonNode run = runsOf(recorded(Server.TOMCAT).start()).get(0);
        assertThat(run.get("end").asString()).isEqualTo("failed");
        assertThat(run.get("message").asString()).contains("The engine is broken");
    }

    @Test
    void aLiveRunIsReportedOnlyOnceItHasEnded() {
        App first = recorded(Server.TOMCAT).start();
        App second = recorded(Server.TOMCAT).start();
        assertThat(List.of(runsOf(first), runsOf(second))).allMatch(JsonNode::isEmpty);
        first.close();
        App.eventually(
                () -> assertThat(runsOf(second).findValuesAsString("end")).containsExactly("stopped"));
    }

    @Test
    void aStoppedContextHoldsNoFileAndRecordsAgainWhenItIsStarted() {
        App first = recorded(Server.NONE).start();
        first.context.stop();

        assertThat(stories().toFile().list()).singleElement().asString().endsWith(".jsonl");
        eventually(() -> assertThat(Thread.getAllStackTraces().keySet())
                .noneMatch(thread -> thread.getName().equals("engine-story")));

        first.context.start();
        crash("a");
        eventually(() -> assertThat(stories().toFile().list()).anyMatch(file -> file.endsWith(".lock")));
        first.close();
        JsonNode runs = runsOf(recorded(Server.TOMCAT).start());
        assertThat(runs.findValuesAsString("end")).containsExactly("stopped");
        assertThat(runs.findValuesAsString("type"))
                .containsSubsequence("runtime_stopped", "runtime_started", "module_failed");
    }

    @Test
    void theNewestRunIsFirstAndKeptAlsoAfterTheWallClockHasGoneBack() throws IOException {
        Files.createDirectories(stories());
        for (int day = 1; day <= 5; day++) {
            Instant ahead = Instant.now().plus(Duration.ofDays(day));
            Files.write(
                    stories().resolve("run-" + ahead.toEpochMilli() + "-1-1-00000000.jsonl"),
                    StoryLines.encode(StoryLines.of("state").put("at", ahead).put("stage", "RUNNING")));
        }

        recorded(Server.NONE).start().close();

        assertThat(runsOf(recorded(Server.TOMCAT).start()).findValuesAsString("end"))
                .containsExactly("stopped", "killed", "killed", "killed", "killed");
    }

    @Test
    void aDirectoryThatCannotBeUsedIsAmongTheWarningsUntilItCan() throws IOException {
        Files.createFile(stories());
        App app = recorded(Server.TOMCAT).start();

        assertThat(app.get("/engine/diagnostics").json().get("warnings").toString())
                .contains("engine.story.directory");

        Files.delete(stories());
        eventually(() -> assertThat(app.get("/engine/diagnostics").json().get("warnings"))
                .isEmpty());
    }

    @Test
    void aForeignFileGetsOneWarning(CapturedOutput output) throws IOException {
        Path notes = Files.writeString(Files.createDirectories(stories()).resolve("my\nnotes"), "mine");
        recorded(Server.NONE).start().close();
        assertThat(output).containsOnlyOnce("are left alone: my\\nnotes");
        assertThat(notes).hasContent("mine");
    }

    @Test
    void aDirectoryThatIsNoPathStopsTheStart() {
        assertThat(app(Server.NONE).yaml("engine.story.directory: \"a\\0b\"").startupError())
                .contains("engine.story.directory", "application.yml", "It is no path");
    }

    private Path stories() {
        return folder.resolve("stories");
    }

    private App recorded(Server server) {
        return app(server)
                .set("engine.story.directory=" + stories())
                .bean("clock", clock)
                .module("a", new Traced());
    }

    private static JsonNode runsOf(App app) {
        return app.get("/engine/runtime-story").json().required("previousRuns");
    }
}
