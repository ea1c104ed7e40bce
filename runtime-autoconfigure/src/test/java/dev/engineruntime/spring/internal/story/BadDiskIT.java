package dev.engineruntime.spring.internal.story;

import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.engineruntime.ModuleState;
import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.AppFixture;
import dev.engineruntime.spring.fixture.Server;
import java.io.File;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import tools.jackson.databind.JsonNode;

/** The recorder on a disk that is really full, read-only or not answering. Each gives one warning and harms nothing. */
@ExtendWith(OutputCaptureExtension.class)
class BadDiskIT extends AppFixture {

    private static final String WARNING = "The story may have gaps";

    @TempDir
    Path folder;

    private final List<Process> helpers = new ArrayList<>();

    @AfterEach
    void endHelpers() {
        helpers.forEach(helper -> helper.destroyForcibly().onExit().join());
    }

    @Test
    void onAFullDiskAStopIsStillKnownAsOne(CapturedOutput output) throws IOException {
        Path disk = smallDisk();
        App app = recorded(Server.NONE, disk).start();
        awaitInStory(disk, "runtime_started");
        Path filler = fill(disk);
        crashAndRecover(app, 30);
        App.eventually(() -> assertThat(output).contains("No space left"));
        app.close();

        Files.delete(filler);
        assertThat(runsOn(disk).findValuesAsString("end")).containsExactly("stopped");
        assertThat(output).containsOnlyOnce(WARNING);
    }

    @Test
    void aDiskThatWasFullFromTheStartGetsTheStoryOnceItHasRoom(CapturedOutput output) throws IOException {
        Path disk = smallDisk();
        Path filler = fill(disk);
        App app = recorded(Server.NONE, disk).start();
        crashAndRecover(app, 1);
        App.eventually(() -> assertThat(output).contains("No space left"));
        Files.delete(filler);
        app.close();

        assertThat(runsOn(disk).findValuesAsString("type")).contains("runtime_started", "module_failed");
        assertThat(output).containsOnlyOnce(WARNING);
    }

    @Test
    void aReadOnlyDiskIsStillRead(CapturedOutput output) throws IOException {
        Path disk = smallDisk();
        recorded(Server.NONE, disk).start().close();
        Process owner = helpers.get(0);
        owner.getOutputStream().write('\n');
        owner.getOutputStream().flush();
        assertThat(owner.inputReader().readLine()).isEqualTo("read-only");

        App app = recorded(Server.TOMCAT, disk).start();
        crashAndRecover(app, 3);
        assertThat(app.get("/engine/runtime-story").at("/previousRuns/0/end")).isEqualTo("stopped");
        app.close();
        assertThat(output).containsOnlyOnce(WARNING).contains("Read-only file system");
    }

    // While another process has a lease on a file, Linux holds up whoever opens it to write, for 45 seconds.
    @Test
    void aDiskThatDoesNotAnswerHoldsUpNeitherRestartsNorTheClose(CapturedOutput output) throws IOException {
        App app = recorded(Server.NONE, folder).start();
        awaitInStory(folder, "runtime_started");
        File story = storyOn(folder);
        String lease = "$SIG{IO} = 'IGNORE'; $| = 1; open(F, '<', $ARGV[0]) or die;"
                + " for (1..1000) { last if $got = fcntl(F, 1024, 0); select(undef, undef, undef, 0.01) }"
                + " $got or die; print qq(ready\\n); <STDIN>";
        Process holder = helper("a lease on a file needs Linux and perl", "perl", "-e", lease, story.toString());

        crashAndRecover(app, 30);
        app.close();
        assertThat(story).content().doesNotContain("module_failed");
        assertThat(output).containsOnlyOnce(WARNING);

        holder.destroyForcibly();
        App.eventually(() -> assertThat(folder.toFile().list()).containsExactly(story.getName()));
        assertThat(story).content().contains("module_failed", "CLOSED");
    }

    @Test
    void aFileInPlaceOfTheDirectoryIsOnlyAWarning(CapturedOutput output) throws IOException {
        App app =
                recorded(Server.NONE, Files.createFile(folder.resolve("file"))).start();
        crashAndRecover(app, 3);
        app.close();
        assertThat(output).containsOnlyOnce(WARNING);
    }

    private App recorded(Server server, Path disk) {
        return app(server)
                .set("engine.story.directory=" + disk)
                .bean("clock", clock)
                .module("a", new Traced());
    }

    private void crashAndRecover(App app, int times) {
        for (int i = 0; i < times; i++) {
            crash("a");
            clock.advance(ofMinutes(2));
        }
        assertThat(app.module("a").state()).isEqualTo(ModuleState.RUNNING);
        assertThat(app.module("a").restartCount()).isEqualTo(times);
    }

    private JsonNode runsOn(Path disk) {
        return recorded(Server.TOMCAT, disk)
                .start()
                .get("/engine/runtime-story")
                .json()
                .get("previousRuns");
    }

    /** Mounted in a namespace of the helper's own, so that it goes with the helper. A line makes it read-only. */
    private Path smallDisk() {
        String script = "mount -t tmpfs -o size=256k small \"$0\" && echo ready && read line"
                + " && mount -o remount,ro small \"$0\" && echo read-only && read line";
        Process owner = helper(
                "a small disk needs Linux, and the right to unshare",
                "unshare",
                "--map-root-user",
                "--mount",
                "sh",
                "-c",
                script,
                folder.toString());
        return Path.of("/proc/" + owner.pid() + "/root" + folder);
    }

    private Process helper(String needs, String... command) {
        String answer;
        try {
            helpers.add(new ProcessBuilder(command).redirectErrorStream(true).start());
            answer = helpers.get(0).inputReader().readLine();
        } catch (IOException missing) {
            answer = missing.getMessage();
        }
        if (!"ready".equals(answer)) {
            // Past System.err, which the build sends to a file.
            new PrintStream(new FileOutputStream(FileDescriptor.err), true)
                    .println("SKIPPED: " + needs + ": " + answer);
        }
        assumeTrue("ready".equals(answer), needs);
        return helpers.get(0);
    }

    private static Path fill(Path disk) {
        Path filler = disk.resolve("filler");
        assertThatIOException().isThrownBy(() -> Files.write(filler, new byte[1 << 20]));
        return filler;
    }

    private static void awaitInStory(Path disk, String text) {
        App.eventually(() -> assertThat(storyOn(disk)).content().contains(text));
    }

    private static File storyOn(Path disk) {
        File[] stories = disk.toFile().listFiles((directory, name) -> name.endsWith(".jsonl"));
        assertThat(stories).hasSize(1);
        return stories[0];
    }
}
