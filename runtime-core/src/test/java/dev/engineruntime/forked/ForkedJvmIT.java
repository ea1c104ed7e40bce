package dev.engineruntime.forked;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Faults that need a JVM of their own, on the build's Java and on Java 25. */
class ForkedJvmIT {

    @TempDir
    Path folder;

    @OnEachJava
    void aTaskThatDiesWhileTheHeapIsFullIsNoticed(Java java) throws Exception {
        assertThat(run(java, "-Xmx32m", TaskFillsHeap.class)).containsExactly("FAILED FATAL", "closed");
    }

    // A spike can hit a decision halfway. That is rare, and must then end liveness.
    @OnEachJava
    void afterHeapSpikesEveryModuleIsSupervisedOrLivenessIsDown(Java java) throws Exception {
        assertThat(run(java, "-Xmx32m", HeapSpikes.class))
                .isIn(List.of("supervised", "closed"), List.of("not live", "closed"));
    }

    @OnEachJava
    void aFailureAndATimerThatMeetAFullHeapWaitForItToPass(Java java) throws Exception {
        assertThat(run(java, "-Xmx32m", FailWithFullHeap.class)).containsExactly("restarted true, live true", "closed");
    }

    @OnEachJava
    void theStopAndTheRestartWaitForAThread(Java java) throws Exception {
        assertThat(runWithFewThreads(java, "brief"))
                .containsExactly("stops without threads 0", "stops 1, starts 2, live true", "closed");
    }

    @OnEachJava
    void aLastingLackOfThreadsEndsLivenessUntilItPasses(Java java) throws Exception {
        assertThat(runWithFewThreads(java, "lasting"))
                .containsExactly(
                        "live without threads false",
                        "stops without threads 0",
                        "stops 1, starts 2, live true",
                        "closed");
    }

    @OnEachJava
    void anInterruptThatBlocksHarmsOnlyItsOwnModule(Java java) throws Exception {
        assertThat(run(java, "-Xmx64m", BlockedInterrupt.class))
                .containsExactly("an interrupt blocks true", "feeder stuck true", "other restarts true", "closed");
    }

    @OnEachJava
    void aFailureFromANearlyFullStackIsRestartedAndSpoilsNoLaterOne(Java java) throws Exception {
        assertThat(run(java, "-Xss512k", DeepStack.class))
                .containsExactly("restarts true", "later message crash", "closed");
    }

    @OnEachJava
    void aFreezeCountsAgainstNoStartCheckOrStop(Java java) throws Exception {
        assertThat(run(java, "-Xmx64m", FrozenWork.class)).containsExactly("failure null");
    }

    @OnEachJava
    void pausesThatRecurDoNotHideAModuleThatHangs(Java java) throws Exception {
        assertThat(run(java, "-Xmx64m", RecurringPauses.class))
                .containsExactly("silent failed true", "beating failed false", "closed");
    }

    @OnEachJava
    void aNearlyFullHeapThatTheApplicationSurvivesDoesNotEndTheProcess(Java java) throws Exception {
        String options = "-Xms64m -Xmx64m -XX:+UseSerialGC -XX:SurvivorRatio=1000 -XX:+ExitOnOutOfMemoryError";
        assertThat(finish(new ProcessBuilder(command(java, options, TightHeap.class, "nearlyFull")), 0))
                .containsExactly("restarts true");
    }

    @ParameterizedTest
    @CsvSource({
        "OF_THE_BUILD, Z",
        "OF_THE_BUILD, G1",
        "OF_THE_BUILD, Parallel",
        "OF_THE_BUILD, Serial",
        "VERSION_25, Z",
        "VERSION_25, Shenandoah"
    })
    void aSmallBusyHeapIsSupervisedUnderEachCollector(Java java, String collector) throws Exception {
        String options = "-Xmx32m -XX:+Use" + collector + "GC";
        assertThat(finish(new ProcessBuilder(command(java, options, TightHeap.class, "busy")), 0))
                .containsExactly("restarts true");
    }

    @OnEachJava
    void aPauseOfTheWholeJvmIsNoStall(Java java) throws Exception {
        assertThat(run(java, "-Xmx64m", PausedJvm.class)).containsExactly("paused true, always live true", "closed");
    }

    @ParameterizedTest
    @CsvSource({"nobody, 0", "owner, 70"})
    void withoutSpringAShutdownEscalationLeavesTheExitCodeToTheOwner(String who, int code) throws Exception {
        finish(new ProcessBuilder(command(Java.OF_THE_BUILD, "-Xmx64m", ShutdownEscalation.class, who)), code);
    }

    private List<String> run(Java java, String options, Class<?> program) throws Exception {
        return finish(new ProcessBuilder(command(java, options, program)), 0);
    }

    // Root ignores a limit on processes, but not one on the address space.
    private List<String> runWithFewThreads(Java java, String argument) throws Exception {
        skipUnless(System.getProperty("os.name").equals("Linux"), "the limit on threads needs Linux");
        List<String> limited = new ArrayList<>(List.of("sh", "-c", "ulimit -v 3000000 && exec \"$@\"", "sh"));
        String options =
                "-Xint -Xmx64m -Xss128m -XX:+UseSerialGC -XX:CompressedClassSpaceSize=64m -XX:ReservedCodeCacheSize=32m";
        limited.addAll(command(java, options, NoThreads.class, argument));
        ProcessBuilder builder = new ProcessBuilder(limited);
        builder.environment().putAll(Map.of("MALLOC_ARENA_MAX", "1", "MALLOC_TOP_PAD_", String.valueOf(64 << 20)));
        return finish(builder, 0);
    }

    private static List<String> command(Java java, String options, Class<?> program, String... arguments)
            throws IOException {
        List<String> command =
                new ArrayList<>(List.of(java.home().resolve("bin/java").toString()));
        command.addAll(List.of(options.split(" ")));
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), program.getName()));
        command.addAll(List.of(arguments));
        return command;
    }

    private List<String> finish(ProcessBuilder builder, int exitCode) throws Exception {
        Path output = folder.resolve("output");
        Process jvm = builder.redirectErrorStream(true)
                .redirectOutput(output.toFile())
                .start();
        try {
            boolean ended = jvm.waitFor(100, TimeUnit.SECONDS);
            assertThat(ended ? jvm.exitValue() : null)
                    .as("the exit code, after%n%s", Files.readString(output))
                    .isEqualTo(exitCode);
        } finally {
            jvm.descendants().forEach(ProcessHandle::destroyForcibly);
            jvm.destroyForcibly();
        }
        return Files.readAllLines(output).stream()
                .filter(line -> line.startsWith("=> "))
                .map(line -> line.substring(3))
                .toList();
    }

    // Past System.err, which the build sends to a file.
    private static void skipUnless(boolean possible, String reason) {
        if (!possible) {
            new PrintStream(new FileOutputStream(FileDescriptor.err), true).println("SKIPPED: " + reason);
        }
        Assumptions.assumeTrue(possible, reason);
    }

    enum Java {
        OF_THE_BUILD,
        VERSION_25;

        Path home() throws IOException {
            String named = this == OF_THE_BUILD ? System.getProperty("java.home") : System.getenv("JAVA25_HOME");
            Path installed = Path.of("/usr/lib/jvm");
            try (Stream<Path> homes = Files.isDirectory(installed) ? Files.list(installed) : Stream.empty()) {
                Optional<Path> home = named != null
                        ? Optional.of(Path.of(named))
                        : homes.filter(path -> path.getFileName().toString().contains("25"))
                                .findFirst();
                skipUnless(home.isPresent(), "JAVA25_HOME names no Java 25");
                return home.orElseThrow();
            }
        }
    }

    @Retention(RetentionPolicy.RUNTIME)
    @ParameterizedTest
    @EnumSource(Java.class)
    @interface OnEachJava {}
}
