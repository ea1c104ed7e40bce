package dev.engineruntime.drain;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One instance of the shop in a JVM of its own, which keeps its ports and its ledger over restarts. */
final class ShopInstance implements AutoCloseable {

    final int port = EurekaServer.freePort();
    final int grpcPort = EurekaServer.freePort();
    final Path ledger;
    private final ProcessBuilder command;
    private volatile Process process;

    ShopInstance(Path javaHome, boolean starter, Path folder, Map<String, Object> own) {
        ledger = folder.resolve(port + ".ledger");
        Map<String, Object> settings = Stack.TOMCAT.settings("grpc", "eureka");
        settings.putAll(own);
        settings.put("server.port", port);
        settings.put("spring.grpc.server.port", grpcPort);
        settings.put("server.http2.enabled", true);
        settings.put("ledger", ledger);
        String classPath = Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                .filter(entry -> starter || !entry.matches(".*runtime-(core|autoconfigure|starter|spring-boot).*"))
                .collect(Collectors.joining(File.pathSeparator));
        List<String> words = new ArrayList<>(List.of(
                javaHome.resolve("bin/java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-Xmx256m",
                Shop.class.getName()));
        settings.forEach((key, value) -> words.add("--" + key + "=" + value));
        command = new ProcessBuilder(words)
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(
                        folder.resolve(port + ".log").toFile()));
        command.environment().put("CLASSPATH", classPath);
    }

    void start() throws IOException {
        process = command.start();
    }

    boolean isReady() {
        HttpRequest probe = HttpRequest.newBuilder(
                        URI.create("http://127.0.0.1:" + port + "/actuator/health/readiness"))
                .timeout(ofSeconds(10))
                .build();
        return DrainFixture.HTTP
                .sendAsync(probe, HttpResponse.BodyHandlers.discarding())
                .handle((answer, failure) -> answer != null && answer.statusCode() == 200)
                .join();
    }

    /** Sends SIGTERM, and returns how long the process took to end. */
    Duration terminate() throws InterruptedException {
        long began = System.nanoTime();
        process.destroy();
        assertThat(process.waitFor(150, TimeUnit.SECONDS)).isTrue();
        return Duration.ofNanos(System.nanoTime() - began);
    }

    @Override
    public void close() {
        if (process != null) {
            process.destroyForcibly().onExit().join();
        }
    }
}
