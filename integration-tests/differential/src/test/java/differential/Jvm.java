package differential;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.awaitility.core.ThrowingRunnable;

/** An application in a process of its own, on loopback. Its log stays in {@code target/logs}. */
final class Jvm implements AutoCloseable {

    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    private static final Pattern SPAN =
            Pattern.compile("(?:^SPAN|LoggingSpanExporter -) '(.*?)' (?:: \\w+ \\w+ )?(\\w+(?: child)?)");

    private final Path log;
    private final Process process;

    Jvm(String name, Libraries libraries, List<String> settings) throws IOException {
        this(name, libraries, List.of("ordinary.Main"), settings);
    }

    /** The launch is the JVM's options and then the main class. */
    Jvm(String name, Libraries libraries, List<String> launch, List<String> settings) throws IOException {
        log = Files.createDirectories(Path.of("target/logs")).resolve(name.replaceAll("\\W+", "-") + ".log");
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-cp",
                "target/classes" + File.pathSeparator + libraries.classPath(),
                "-Dserver.port=0",
                "-Dserver.address=127.0.0.1",
                "-Dspring.security.user.password=secret"));
        command.addAll(launch);
        settings.forEach(setting -> command.add("--" + setting));
        process = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
    }

    static void eventually(ThrowingRunnable assertion) {
        await().atMost(ofSeconds(180))
                .pollDelay(ofMillis(0))
                .pollInterval(ofMillis(100))
                .untilAsserted(assertion);
    }

    /** Waits until it has started. */
    String url() throws IOException {
        eventually(() ->
                assertThat(!lines("READY ").isEmpty() || !process.isAlive()).isTrue());
        assertThat(lines("READY ")).as(log()).hasSize(1);
        return "http://127.0.0.1:" + lines("READY ").get(0);
    }

    String log() throws IOException {
        return new String(Files.readAllBytes(log), UTF_8);
    }

    /** The rest of each whole line that begins so. */
    List<String> lines(String beginning) throws IOException {
        String text = log();
        return text.substring(0, text.lastIndexOf('\n') + 1)
                .lines()
                .filter(line -> line.startsWith(beginning))
                .map(line -> line.substring(beginning.length()))
                .toList();
    }

    /**
     * How many spans of each name and kind the agent or {@code PrintedSpans} has printed. Those of the test's own requests
     * are left out, and so is the process id that the names of topics and queues hold.
     */
    Map<String, Long> spans() throws IOException {
        return log().lines()
                .map(SPAN::matcher)
                .filter(Matcher::find)
                .map(span -> span.group(1).replace("-" + process.pid(), "") + " " + span.group(2))
                .filter(span -> !span.endsWith(" SERVER") && !span.contains(".sendError "))
                .collect(Collectors.groupingBy(span -> span, TreeMap::new, Collectors.counting()));
    }

    /** Takes {@code METHOD path}, and then headers or a JSON body, each after {@code " | "}. */
    CompletableFuture<HttpResponse<String>> send(String written) throws IOException {
        String[] parts = written.split(" \\| ");
        String[] line = parts[0].split(" ");
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url() + line[1]))
                .timeout(ofSeconds(120))
                .method(line[0], HttpRequest.BodyPublishers.noBody());
        for (String part : List.of(parts).subList(1, parts.length)) {
            if (part.startsWith("{")) {
                request.header("Content-Type", "application/json")
                        .method(line[0], HttpRequest.BodyPublishers.ofString(part));
            } else {
                request.headers(part.split(": ", 2));
            }
        }
        return HTTP.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString());
    }

    /** The status, a space and the body. */
    String answer(String request) throws IOException {
        HttpResponse<String> response = send(request).join();
        return response.statusCode() + " " + response.body();
    }

    void terminate() {
        process.destroy();
    }

    int exitCode() {
        eventually(() -> assertThat(process.isAlive()).as(log()).isFalse());
        return process.exitValue();
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
