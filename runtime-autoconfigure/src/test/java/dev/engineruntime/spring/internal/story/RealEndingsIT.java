package dev.engineruntime.spring.internal.story;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.ForkedJvm;
import dev.engineruntime.spring.fixture.Server;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.beans.factory.SmartInitializingSingleton;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Processes that really end in each way. {@code -Dkills=100} repeats the kill at a random moment. */
class RealEndingsIT {

    @TempDir
    Path folder;

    private final List<Process> processes = new ArrayList<>();

    @AfterEach
    void endProcesses() {
        processes.forEach(process -> process.destroyForcibly().onExit().join());
    }

    @Test
    @Timeout(value = 1, unit = TimeUnit.HOURS)
    void sigkillAtARandomMomentOfAStreamOfEventsLeavesTheStoryWhole() throws Exception {
        Random random = new Random(20261221);
        for (int kill = 1; kill <= Integer.getInteger("kills", 6); kill++) {
            Jvm jvm = new Jvm("-Dengine.defaults.backoff.initial=0", "-Dlogging.level.dev.engineruntime=off");
            jvm.tell('c');
            jvm.awaitInStory("\"failuresInARow\":");
            // Long enough for the file to fill up and be replaced.
            Thread.sleep(random.nextInt(1200));
            jvm.kill();

            List<JsonNode> runs = previousRuns();
            assertThat(runs).hasSize(Math.min(kill, 5));
            assertThat(runs).allSatisfy(run -> {
                assertThat(run.get("end").asString()).isEqualTo("killed");
                assertThat(run.at("/lastFailure/message").asString()).startsWith("refused");
                assertThat(run.findValues("sequence").stream()
                                .map(JsonNode::asLong)
                                .toList())
                        .hasSizeBetween(1, 100)
                        .isSorted();
            });
            assertThat(runs.get(0).get("startedAt").asString())
                    .isEqualTo(jvm.name.startedAt().toString());
            assertThat(Stream.of(jvm.name.story(), jvm.name.draft(), jvm.name.lock())
                            .mapToLong(file -> file.toFile().length())
                            .sum())
                    .isLessThanOrEqualTo(1 << 20);
        }
    }

    @Test
    void anExitOnAFullHeapIsAKill() throws Exception {
        Jvm jvm = new Jvm("-XX:+ExitOnOutOfMemoryError");
        jvm.tell('f');
        assertThat(jvm.process.waitFor()).isEqualTo(3);
        assertThat(lastEnding()).startsWith("killed: It ended with no shutdown");
    }

    @Test
    void aCrashOfTheJvmIsKnownByItsErrorFile() throws Exception {
        Jvm jvm = new Jvm(
                "-XX:+CrashOnOutOfMemoryError",
                "-XX:-CreateCoredumpOnCrash",
                "-XX:ErrorFile=" + stories().resolve("hs_err_pid%p.log"));
        jvm.tell('f');
        jvm.process.waitFor();
        assertThat(lastEnding())
                .startsWith("crashed: The JVM crashed with OutOfMemory")
                .contains("hs_err_pid" + jvm.process.pid() + ".log");
    }

    @Test
    void crashesThatShareTheNameOfTheirErrorFileAreKeptApart() throws Exception {
        String[] options = {
            "-XX:+CrashOnOutOfMemoryError",
            "-XX:-CreateCoredumpOnCrash",
            "-XX:ErrorFile=" + stories().resolve("hs_err.log")
        };
        Jvm first = new Jvm(options);
        first.tell('f');
        first.process.waitFor();
        Jvm second = new Jvm(options);
        second.tell('f');
        second.process.waitFor();
        assertThat(previousRuns()).extracting(run -> run.get("end").asString()).containsExactly("crashed", "crashed");
        assertThat(previousRuns().get(1).get("message").asString())
                .contains(first.name.errorFile().toString());
        assertThat(first.name.errorFile()).content(ISO_8859_1).contains("pid=" + first.process.pid());
        assertThat(stories().resolve("hs_err.log")).content(ISO_8859_1).contains("pid=" + second.process.pid());
    }

    @Test
    void aShutdownEscalationIsAFailureAlsoOfAnOptionalModule() throws Exception {
        Jvm jvm = new Jvm(
                "-Dengine.modules.relay.required=false",
                "-Dengine.modules.relay.restart=never",
                "-Dengine.modules.relay.escalation=shutdown");
        jvm.tell('c');
        assertThat(jvm.process.waitFor()).isEqualTo(70);
        assertThat(lastEnding()).startsWith("failed: It shut itself down, because module 'relay' escalated.");
        assertThat(previousRuns().get(0).at("/lastFailure/message").asString()).isEqualTo("refused");
    }

    @Test
    void aTrainingRunThatExitsOnRefreshIsNoKill() throws Exception {
        ForkedJvm.JAVA_OF_THE_BUILD.run(
                this, "train", "-Dspring.context.exit=onRefresh -Dengine.story.directory=" + stories());

        assertThat(previousRuns()).isEmpty();
    }

    // The slow bean gives a recorder the time to write.
    void train() {
        new App(Server.NONE)
                .bean("slow", (SmartInitializingSingleton) () -> LockSupport.parkNanos(500_000_000))
                .start();
        throw new AssertionError("Spring did not exit");
    }

    @Test
    void aKillDuringTheShutdownSaysSo() throws Exception {
        Jvm jvm = new Jvm("-Dengine.defaults.stop-timeout=1h");
        jvm.tell('h');
        jvm.awaitInStory("\"stage\":\"STOPPING\"");
        jvm.kill();
        assertThat(lastEnding()).startsWith("killed-while-stopping: ");
    }

    @Test
    void soDoesAKillWhileTheApplicationsOwnBeansAreDestroyed() throws Exception {
        Jvm jvm = new Jvm();
        jvm.tell('d');
        await().atMost(ofSeconds(60)).until(() -> jvm.log().contains("The pool hangs"));
        jvm.awaitInStory("runtime_stopped");
        jvm.kill();
        assertThat(lastEnding()).startsWith("killed-while-stopping: ");
    }

    @Test
    void twoLiveProcessesShareTheDirectoryAndAnIdleOneNotesThatItLives() throws Exception {
        Jvm first = new Jvm();
        Jvm second = new Jvm();
        assertThat(previousRuns()).isEmpty();
        assertThat(second.log()).doesNotContain("previous run");

        Instant idleSince = Instant.now();
        await().atMost(ofSeconds(60))
                .until(() -> new PreviousProcess(first.name, StoryLines.decode(Files.readAllBytes(first.name.story())))
                        .lastSeenAt()
                        .isAfter(idleSince));
        first.kill();
        assertThat(lastEnding()).isEqualTo("killed: It ended with no shutdown, as it does on SIGKILL.");
        second.process.toHandle().destroy();
        assertThat(second.process.waitFor()).isEqualTo(143);
        assertThat(previousRuns().stream().map(run -> run.get("end").asString()))
                .containsExactly("stopped", "killed");
    }

    private Path stories() {
        return folder.resolve("stories");
    }

    private List<JsonNode> previousRuns() throws IOException {
        return StoryDirectory.read(StoryName.fresh(stories())).previousRuns().stream()
                .<JsonNode>map(
                        run -> JsonMapper.shared().valueToTree(run.report(null).map()))
                .toList();
    }

    private String lastEnding() throws IOException {
        JsonNode run = previousRuns().get(0);
        return run.get("end").asString() + ": " + run.get("message").asString();
    }

    private final class Jvm {

        final Process process;
        final StoryName name;
        private final Path log = Files.createTempFile(folder, "jvm", ".log");

        /** Returns once it has recorded its start. */
        Jvm(String... options) throws IOException {
            List<String> command = new ArrayList<>(List.of(
                    Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                    "-XX:TieredStopAtLevel=1",
                    "-XX:+UseSerialGC",
                    "-Xmx96m",
                    "-Dengine.story.directory=" + stories()));
            command.addAll(List.of(options));
            command.addAll(List.of("-cp", System.getProperty("java.class.path"), RecordedApplication.class.getName()));
            process = new ProcessBuilder(command)
                    .directory(folder.toFile())
                    .redirectErrorStream(true)
                    .redirectOutput(log.toFile())
                    .start();
            processes.add(process);
            name = await().atMost(ofSeconds(100))
                    .pollInterval(ofMillis(20))
                    .until(this::findName, found -> found != null);
            awaitInStory("runtime_started");
        }

        void tell(char order) throws IOException {
            process.getOutputStream().write(order);
            process.getOutputStream().flush();
        }

        void awaitInStory(String text) {
            await().atMost(ofSeconds(100))
                    .pollInterval(ofMillis(20))
                    .untilAsserted(() -> assertThat(name.story()).content().contains(text));
        }

        void kill() throws InterruptedException {
            process.toHandle().destroyForcibly();
            assertThat(process.waitFor()).isEqualTo(137);
        }

        String log() throws IOException {
            return Files.readString(log);
        }

        private StoryName findName() throws IOException {
            assertThat(process.isAlive()).as(log()).isTrue();
            return Stream.ofNullable(stories().toFile().list())
                    .flatMap(Stream::of)
                    .map(file -> StoryName.of(stories(), file))
                    .filter(run -> run != null && run.jvm().startsWith(process.pid() + "-"))
                    .findFirst()
                    .orElse(null);
        }
    }
}
