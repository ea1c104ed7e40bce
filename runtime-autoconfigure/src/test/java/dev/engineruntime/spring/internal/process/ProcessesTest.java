package dev.engineruntime.spring.internal.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.catchThrowable;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import dev.engineruntime.ModuleState;
import dev.engineruntime.RuntimeState;
import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.AppFixture;
import dev.engineruntime.spring.fixture.Server;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.LoggerFactory;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@EnabledOnOs(value = OS.LINUX, disabledReason = "These children are shell scripts, and orphans are found through /proc")
@ExtendWith(OutputCaptureExtension.class)
class ProcessesTest extends AppFixture {

    @TempDir
    Path folder;

    @Test
    void aKilledProcessComesBackAndNeitherArgumentsNorEnvironmentAreReported(CapturedOutput output) throws IOException {
        App app = app(Server.TOMCAT)
                .set("engine.web.show-messages=true")
                .yaml(process(
                        "echo \"hello $WHO\"; echo $$ > pid; exec sleep 600 # sesame",
                        "process.environment: {WHO: world, KEY: sesame}"))
                .start();
        ProcessHandle first = handle("pid");
        Files.delete(folder.resolve("pid"));
        first.destroyForcibly();
        ProcessHandle second = handle("pid");
        assertThat(app.module("p").lastFailure().message())
                .isEqualTo("'sh' exited with code 137. Its last output:\nhello world");
        assertThat(app.get("/engine/runtime-story").body()
                        + app.get("/engine/diagnostics").body())
                .doesNotContain("sesame");
        App.eventually(() -> assertThat(output).contains("[p] hello world"));
        app.close();
        assertThat(second.isAlive()).isFalse();
    }

    @Test
    void exitCodeZeroIsACompletion() {
        App app = start("exit 0", "restart: on-failure");
        app.awaitState("p", ModuleState.COMPLETED);
        assertThat(app.runtime().status().ready()).isTrue();
    }

    @Test
    void aStopSendsSigtermAndLetsTheProcessSayGoodbye(CapturedOutput output) {
        App app = start(
                "trap 'echo goodbye; echo > clean; exit 0' TERM; echo $$ > pid; while :; do sleep 0.05; done", "");
        handle("pid");
        app.runtime().stop();
        assertThat(folder.resolve("clean")).exists();
        App.eventually(() -> assertThat(output).contains("[p] goodbye"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"sh server.sh; echo unreachable", "sh server.sh & while [ ! -e leave ]; do sleep 0.05; done"})
    void aServerBehindAWrapperFinishesItsShutdownAndIsHeard(String wrapper, CapturedOutput output) throws IOException {
        // It speaks only once the wrapper is gone, and more than a pipe holds.
        Files.writeString(folder.resolve("server.sh"), """
                finish() {
                  while kill -0 $PPID 2>/dev/null; do sleep 0.05; done
                  sleep 0.2
                  for i in $(seq 100); do printf '%01000d\\n' $i; done
                  echo flushed; echo > clean; exit 0
                }
                trap finish TERM
                echo $$ > pid
                while :; do sleep 0.05; done
                """);
        App app = start(wrapper, "restart: never, stop-timeout: 60s");
        handle("pid");
        if (wrapper.contains("leave")) {
            Files.createFile(folder.resolve("leave"));
            app.awaitState("p", ModuleState.COMPLETED);
        }
        app.runtime().stop();
        assertThat(folder.resolve("clean")).exists();
        App.eventually(() -> assertThat(output.getOut().contains("[p] flushed")).isTrue());
    }

    @Test
    void aProcessThatIgnoresSigtermIsKilledWithinTheStopTimeout() {
        App app = start("trap '' TERM; echo $$ > pid; while :; do sleep 0.05; done", "stop-timeout: 5s");
        ProcessHandle child = handle("pid");
        app.runtime().stop();
        assertThat(child.isAlive()).isFalse();
        assertThat(app.runtime().status().state()).isEqualTo(RuntimeState.STOPPED);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "sleep 600 & echo $! > pid; wait",
                "(sleep 600 & echo $! > pid); exec sleep 600",
                "sleep 600 & echo $! > pid; exit 3"
            })
    void noGrandchildSurvivesNotEvenAnOrphan(String script) throws IOException {
        App app = start(script, "restart: never, required: false");
        App.eventually(() -> assertThat(folder.resolve("pid")).content().endsWith("\n"));
        long grandchild = Long.parseLong(Files.readString(folder.resolve("pid")).strip());
        app.runtime().stop();
        assertThat(ProcessHandle.of(grandchild)
                        .flatMap(process -> process.info().command()))
                .isEmpty();
        assertThat(app.runtime().status().state()).isEqualTo(RuntimeState.STOPPED);
    }

    @Test
    void aFloodOfOutputNeverBlocksTheProcessEvenWhenTheLogDoes() {
        Logger logger = (Logger) LoggerFactory.getLogger("dev.engineruntime.process.p");
        AppenderBase<ILoggingEvent> blocked = new AppenderBase<>() {
            @Override
            protected void append(ILoggingEvent line) {
                catchThrowable(release::await);
            }
        };
        App app = start(
                "while [ ! -e go ]; do sleep 0.05; done; seq 1 1000000; head -c 20000000 /dev/zero | tr '\\0' x; echo; echo last password=sesame; exit 9",
                "restart: never, required: false");
        blocked.start();
        logger.addAppender(blocked);
        logger.setAdditive(false);
        try {
            assertThatCode(() -> Files.createFile(folder.resolve("go"))).doesNotThrowAnyException();
            app.awaitState("p", ModuleState.FAILED);
            assertThat(app.module("p").lastFailure().message())
                    .startsWith("'sh' exited with code 9")
                    .endsWith("last password=******");
        } finally {
            release.countDown();
            logger.detachAppender(blocked);
            logger.setAdditive(true);
        }
    }

    @Test
    void theStopCommandReachesWhatASignalDoesNot() {
        App app = start(
                "trap '' TERM; echo $$ > pid; while [ ! -e quit ]; do sleep 0.05; done; echo > clean",
                "process.stop-command: [touch, quit]");
        handle("pid");
        app.runtime().stop();
        assertThat(folder.resolve("clean")).exists();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            command: [no-such-program, sesame]             | "no-such-program"
            command: sleep sesame                          | write it as a list
            command: [sleep, sesame], directory: /no/where | /no/where is not a directory
            command: 'sleep sesame a,b'                    | write it as a list
            command: []                                    | names no program
            """)
    void whatCannotRunIsNamed(String keys, String named) {
        assertThat(app(Server.NONE)
                        .yaml("engine.modules.p.process: {" + keys + "}")
                        .startupError())
                .contains(named)
                .doesNotContain("sesame");
    }

    private App start(String script, String keys) {
        return app(Server.NONE).yaml(process(script, keys)).start();
    }

    private String process(String script, String keys) {
        return "engine.modules.p: {backoff.initial: 10ms, process.directory: '" + folder
                + "', process.command: [sh, -c, '" + script.replace("'", "''") + "'], " + keys + "}";
    }

    private ProcessHandle handle(String file) {
        AtomicReference<ProcessHandle> handle = new AtomicReference<>();
        App.eventually(() -> {
            assertThat(folder.resolve(file)).exists().content().endsWith("\n");
            handle.set(ProcessHandle.of(Long.parseLong(
                            Files.readString(folder.resolve(file)).strip()))
                    .orElseThrow());
        });
        return handle.get();
    }
}
