package dev.engineruntime.benchmark;

import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The trivial application in a JVM of its own, on loopback.  */
final class ForkedApplication implements AutoCloseable {

    private static final Pattern NEEDED = Pattern.compile(
            "test-classes|engine-runtime-(core|spring)|/(spring-[a-z-]+|micrometer-(core|commons|observation|jakarta9)|HdrHistogram|tomcat-embed-[a-z]+|jackson-[a-z]+|logback-[a-z]+|slf4j-api|jul-to-slf4j|commons-logging|snakeyaml|jspecify|jakarta.annotation-api)-\\d");
    private static final Pattern UNWANTED = Pattern.compile(
            "kafka|amqp|rabbit|messaging|jdbc|spring-boot-(sql|transaction|persistence|test)|spring-t(x|est)");

    /** In place of a number of modules. The starter's jars are then left off the class path. */
    static final int NO_STARTER = -1;

    final int port = Programs.freePort();

    /** What the start has cost, by measure. */
    final Map<String, Double> start = new LinkedHashMap<>();

    private final Process process;

    ForkedApplication(int modules, String... options) throws IOException {
        String classPath = Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                .filter(entry -> NEEDED.matcher(entry).find()
                        && !UNWANTED.matcher(entry).find()
                        && (modules != NO_STARTER || !entry.contains("/engine-runtime-")))
                .collect(Collectors.joining(File.pathSeparator));
        List<String> command = new ArrayList<>(List.of(Programs.JAVA, "-Xms512m", "-Xmx512m", "-Dmodules=" + modules));
        command.addAll(List.of(options));
        command.addAll(List.of(
                "-cp",
                classPath,
                TrivialApplication.class.getName(),
                "--server.address=127.0.0.1",
                "--server.port=" + port,
                "--server.tomcat.max-keep-alive-requests=-1",
                "--logging.level.org.apache=warn",
                "--logging.level.org.springframework.web=warn",
                // A thread that ends would take its figures along.
                "--server.tomcat.threads.max=10"));
        long began = System.nanoTime();
        process = new ProcessBuilder(command).redirectErrorStream(true).start();
        List<String> output = process.inputReader()
                .lines()
                .takeWhile(line -> !line.equals("READY"))
                .toList();
        start.put("ms", (System.nanoTime() - began) / 1e6);
        if (process.isAlive()) {
            start.put("ms of processor time", (double)
                    process.info().totalCpuDuration().orElseThrow().toMillis());
            double[] figures = figures();
            start.put("ms of the main thread", figures[0] / 1e6);
            start.put("MiB allocated", figures[1] / (1 << 20));
            start.put("classes", figures[2]);
        }
        if (!process.isAlive() || Programs.statusOf(port, "/engine/status") != (modules == NO_STARTER ? 404 : 200)) {
            close();
            throw new IllegalStateException("Not the application that was meant:\n" + String.join("\n", output));
        }
    }

    /** What one request costs the server's threads under load, by measure. */
    Map<String, Double> load(String path, int seconds) throws Exception {
        double[] before = serverUsage();
        String report = Programs.run(
                "wrk", "-t1", "-c8", "-d" + seconds + "s", "--timeout", "30s", "http://127.0.0.1:" + port + path);
        Matcher count = Pattern.compile("(\\d+) requests in").matcher(report);
        if (report.contains("Non-2xx") || !count.find()) {
            throw new IllegalStateException(report);
        }
        double requests = Double.parseDouble(count.group(1));
        double[] after = serverUsage();
        return new TreeMap<>(Map.of(
                "us of processor time",
                (after[0] - before[0]) / requests / 1e3,
                "bytes allocated",
                (after[1] - before[1]) / requests));
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }

    private double[] serverUsage() throws IOException {
        process.outputWriter().append('\n').flush();
        return figures();
    }

    private double[] figures() {
        String line = process.inputReader()
                .lines()
                .filter(text -> text.matches("[\\d ]+"))
                .findFirst()
                .orElseThrow();
        return Stream.of(line.split(" ")).mapToDouble(Double::parseDouble).toArray();
    }
}
