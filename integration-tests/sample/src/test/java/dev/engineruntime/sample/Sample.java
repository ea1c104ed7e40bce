package dev.engineruntime.sample;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** The packaged sample, in a JVM of its own. */
final class Sample implements AutoCloseable {

    static final Path JAR = Path.of("../../sample-app/target/sample-app.jar");

    final Client client;
    private final List<String> command;
    private final Path log;
    private Process process;

    Sample(String... settings) throws IOException {
        client = new Client(Tools.freePort());
        log = Files.createTempFile(Files.createDirectories(Path.of("target")), "sample-", ".log");
        command = new ArrayList<>(List.of(
                Tools.JAVA,
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-Xmx256m",
                "-jar",
                JAR.toString(),
                "--server.port=" + client.port(),
                "--spring.profiles.active=demo"));
        Stream.of(settings).forEach(setting -> command.add("--" + setting));
        start();
    }

    /** Returns once it answers. */
    void start() throws IOException {
        process = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()))
                .start();
        Tools.eventually(() -> assertThat(!process.isAlive() || client.status("/health/live") > 0)
                .isTrue());
        assertThat(process.isAlive()).as(log()).isTrue();
    }

    void sigterm() {
        process.toHandle().destroy();
    }

    void sigkill() {
        process.toHandle().destroyForcibly();
    }

    int awaitExit() throws InterruptedException {
        assertThat(process.waitFor(120, TimeUnit.SECONDS))
                .as("the sample has exited")
                .isTrue();
        return process.exitValue();
    }

    String log() throws IOException {
        return Files.readString(log);
    }

    @Override
    public void close() {
        process.descendants().forEach(ProcessHandle::destroyForcibly);
        process.destroyForcibly().onExit().join();
    }
}
