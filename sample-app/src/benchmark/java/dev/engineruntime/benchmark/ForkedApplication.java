package dev.engineruntime.benchmark;

import dev.engineruntime.sample.Client;
import dev.engineruntime.sample.Tools;
import java.io.File;
import java.io.IOException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The trivial application in a JVM of its own, on loopback. With no modules, it is also without the starter's jars. */
final class ForkedApplication implements AutoCloseable {

    private static final Pattern NEEDED = Pattern.compile(
            "test-classes|engine-runtime-(core|spring)|/(spring-[a-z-]+|micrometer-(core|commons|observation|jakarta9)|HdrHistogram|tomcat-embed-[a-z]+|jackson-[a-z]+|logback-[a-z]+|slf4j-api|jul-to-slf4j|commons-logging|snakeyaml|jspecify|jakarta.annotation-api)-\\d");
    private static final Pattern UNWANTED =
            Pattern.compile("kafka|messaging|jdbc|spring-boot-(sql|transaction|persistence|test)|spring-t(x|est)");

    final int port = Tools.freePort();
    final double startupMillis;
    private final Process process;

    ForkedApplication(int modules) throws IOException {
        String classPath = Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                .filter(entry -> NEEDED.matcher(entry).find()
                        && !UNWANTED.matcher(entry).find()
                        && (modules > 0 || !entry.contains("/engine-runtime-")))
                .collect(Collectors.joining(File.pathSeparator));
        long began = System.nanoTime();
        process = new ProcessBuilder(
                        Tools.JAVA,
                        "-Xms512m",
                        "-Xmx512m",
                        "-Dmodules=" + modules,
                        "-cp",
                        classPath,
                        TrivialApplication.class.getName(),
                        "--server.address=127.0.0.1",
                        "--server.port=" + port,
                        "--server.tomcat.max-keep-alive-requests=-1")
                .redirectErrorStream(true)
                .start();
        List<String> output = process.inputReader()
                .lines()
                .takeWhile(line -> !line.equals("READY"))
                .toList();
        startupMillis = (System.nanoTime() - began) / 1e6;
        Client client = new Client(port);
        if (!process.isAlive() || client.status("/engine/status") != (modules > 0 ? 200 : 404)) {
            close();
            throw new IllegalStateException("Not the application that was meant:\n" + String.join("\n", output));
        }
    }

    double requestsPerSecond(String path, int seconds) throws Exception {
        String report = Tools.run("wrk", "-t1", "-c16", "-d" + seconds + "s", "http://127.0.0.1:" + port + path);
        Matcher rate = Pattern.compile("Requests/sec:\\s+([\\d.]+)").matcher(report);
        if (report.contains("Non-2xx") || !rate.find()) {
            throw new IllegalStateException(report);
        }
        return Double.parseDouble(rate.group(1));
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
