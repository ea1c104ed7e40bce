package dev.engineruntime.benchmark;

import java.util.List;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs the JMH benchmarks, one fork per turn. */
final class CoreComparisons {

    private static final int ROUNDS = 3;

    private CoreComparisons() {}

    static void scale() throws Exception {
        new Rounds("ms")
                .run(
                        ROUNDS,
                        List.of("engine10000", "guava10000", "engine1000"),
                        name -> median(ScaleBenchmark.class, name))
                .compare("Build, start and stop 10,000 empty modules", "engine10000", "guava10000")
                .compare("The same, against 1,000", "engine10000", "engine1000");
    }

    static void concurrentStart() throws Exception {
        new Rounds("ms")
                .run(ROUNDS, List.of("engine", "criticalPath", "spring"), name -> median(GraphBenchmark.class, name))
                .compare("Concurrent start of 50 modules", "engine", "criticalPath")
                .compare("The same, against a sequential start", "engine", "spring");
    }

    static void restart() throws Exception {
        new Rounds("us")
                .run(
                        ROUNDS,
                        List.of("engine", "engineWorker", "pekko"),
                        name -> 1000 * median(RestartBenchmark.class, name))
                .compare("Crash to running again", "engine", "pekko")
                .compare("The same for a worker, up to the first line of its new task", "engineWorker", "pekko");
        new Rounds("ms")
                .run(
                        ROUNDS,
                        List.of("engineBackoff", "pekkoBackoff"),
                        name -> median(RestartBenchmark.class, name) - RestartBenchmark.BACKOFF.toMillis())
                .compare("Lateness of a 50 ms backoff", "engineBackoff", "pekkoBackoff");
    }

    private static double median(Class<?> benchmarks, String method) throws RunnerException {
        return new Runner(new OptionsBuilder()
                        .include(benchmarks.getSimpleName() + "\\." + method + "$")
                        .mode(Mode.SampleTime)
                        .timeUnit(TimeUnit.MILLISECONDS)
                        .warmupIterations(4)
                        .warmupTime(TimeValue.seconds(2))
                        .measurementIterations(1)
                        .measurementTime(TimeValue.seconds(3))
                        .forks(1)
                        .jvmArgs("-Xms1g", "-Xmx1g", "-XX:+AlwaysPreTouch")
                        .shouldFailOnError(true)
                        .verbosity(VerboseMode.SILENT)
                        .build())
                .runSingle()
                .getPrimaryResult()
                .getStatistics()
                .getPercentile(50);
    }
}
