package dev.engineruntime.spring.internal.context;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.engineruntime.EngineModule;
import dev.engineruntime.internal.text.Json;
import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.AppFixture;
import dev.engineruntime.spring.fixture.Server;
import dev.engineruntime.spring.internal.story.PreviousRuns;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** What a container leaves behind: its exit code, its termination log, and its story for the next one. */
class EndOfTheProcessIT extends AppFixture {

    private static final String NEVER = "--engine.modules.worker.restart=never";
    private static final String EXIT_AFTER = "--engine.lifecycle.exit-after=worker";
    private static final String ONCE = "--engine.modules.worker.restart=on-failure";

    @TempDir
    Path folder;

    private Process jvm;

    @AfterEach
    void endTheJvm() {
        if (jvm != null) {
            jvm.destroyForcibly().onExit().join();
        }
    }

    @ParameterizedTest
    @CsvSource({
        "fails, 70",
        "'fails,spring-exit', 70",
        "'fails,spring-exit,own-code', 9",
        "'fails,exit-0', 0",
        "'fails,close', 70",
        "'fails,own-code', 9"
    })
    void aFailedRuntimeExitsWith70UnlessTheApplicationChoosesACode(String plot, int code) throws Exception {
        launch(plot, NEVER);
        assertThat(exitCode()).isEqualTo(code);
        assertThat(terminationLog()).contains("Module 'worker' failed", "refused");
    }

    @Test
    void aJvmThatEndsWellExitsWith0AndLeavesNoMessage() throws Exception {
        launch("completes", ONCE);
        assertThat(exitCode()).isZero();
        assertThat(folder.resolve("termination-log")).doesNotExist();
    }

    @ParameterizedTest
    @CsvSource({
        "passive, 0, 1",
        "'passive,at-once', 0, 1",
        "'passive,fails', 70, 2",
        "'slow-start,at-once,fails', 70, 2"
    })
    void exitAfterEndsTheApplicationWithItsModule(String plot, int code, int runs) throws Exception {
        launch(plot, EXIT_AFTER, "--engine.modules.worker.max-restarts=1");
        assertThat(exitCode()).isEqualTo(code);
        assertThat(output().lines().filter("It works"::equals)).hasSize(runs);
    }

    @Test
    void exitAfterLeavesTheJvmOfATestAlone() {
        List<Integer> codes = new CopyOnWriteArrayList<>();
        App app = app(Server.NONE)
                .set("engine.lifecycle.exit-after=worker")
                .bean("exit", (ApplicationExit) codes::add)
                .module("worker", EngineModule.worker(context -> {}))
                .start();

        await().during(ofSeconds(1)).until(() -> app.context.isActive() && codes.isEmpty());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        engine.lifecycle.exit-after: relai | There is no module 'relai'
        engine: {lifecycle.exit-after: relay, modules.relay.restart: always} | is not run again
        engine: {lifecycle.exit-after: relay, modules.relay.required: false} | is required
        """)
    void anExitAfterThatCouldNeverComeIsRefused(String yaml, String problem) {
        assertThatThrownBy(() -> clocked(yaml, "relay").start()).hasStackTraceContaining(problem);
    }

    @Test
    void theFirstCauseOutlastsTheFailureOfTheShutdown() throws Exception {
        launch(
                "hangs,passive",
                "--engine.modules.worker.heartbeat-timeout=3s",
                "--engine.modules.worker.stop-timeout=200ms");
        terminateOn("The runtime has failed");
        assertThat(terminationLog())
                .startsWith("The runtime has failed. Module 'worker' failed in phase run")
                .contains("heartbeat");
        JsonNode run = previousRun();
        assertThat(run.get("message").asString()).contains("in phase run");
        assertThat(run.at("/lastFailure/message").asString()).contains("heartbeat");
    }

    @Test
    void aStopOnASignalLeavesOneLine() throws Exception {
        launch("passive", ONCE);
        terminateOn("It is up");
        assertThat(terminationLog()).matches("The runtime drained and stopped in [\\w .]+, on SIGTERM\\.");
        assertThat(previousRun().get("message").asString()).isEqualTo("It stopped in good order.");
    }

    @Test
    void aDrainThatTimedOutSaysWhatItGaveUpOn() throws Exception {
        launch("passive,undrained", ONCE, "--engine.drain.request-timeout=100ms");
        terminateOn("It is up");
        assertThat(terminationLog()).contains("on SIGTERM", "uploads", "still in flight");
        assertThat(previousRun().get("message").asString())
                .startsWith("It stopped. Its drain timed out")
                .contains("uploads");
    }

    private void launch(String plot, String... arguments) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-Dplot=" + plot,
                "-cp",
                System.getProperty("java.class.path"),
                BatchApplication.class.getName(),
                "--engine.story.directory=" + folder.resolve("story"),
                "--engine.termination-log=" + folder.resolve("termination-log")));
        command.addAll(List.of(arguments));
        jvm = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("output").toFile())
                .start();
    }

    private void terminateOn(String words) throws Exception {
        await().atMost(ofSeconds(100)).untilAsserted(() -> assertThat(output()).contains(words));
        jvm.destroy();
        assertThat(exitCode()).isEqualTo(143);
    }

    private int exitCode() throws Exception {
        boolean ended = jvm.waitFor(100, TimeUnit.SECONDS);
        assertThat(ended).as(output()).isTrue();
        return jvm.exitValue();
    }

    private String output() throws IOException {
        return Files.readString(folder.resolve("output"));
    }

    private String terminationLog() throws IOException {
        return Files.readString(folder.resolve("termination-log"));
    }

    private JsonNode previousRun() {
        PreviousRuns runs = clocked("engine.story.directory: " + folder.resolve("story"))
                .start()
                .context
                .getBean(PreviousRuns.class);
        List<Json> report = await().until(() -> runs.report(null), found -> !found.isEmpty());
        return JsonMapper.shared().valueToTree(report.get(0).map());
    }
}
