package dev.engineruntime.sample;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.awaitility.core.ThrowingRunnable;

/** Programs that some tests need. A test without its program is skipped aloud, and CI fails on any skip. */
public final class Tools {

    private static final Set<Integer> PORTS_GIVEN = ConcurrentHashMap.newKeySet();
    public static final String JAVA =
            Path.of(System.getProperty("java.home"), "bin", "java").toString();

    private Tools() {}

    public static String require(String program) {
        Optional<Path> found = Stream.of((System.getenv("PATH") + ":/usr/sbin").split(":"))
                .map(folder -> Path.of(folder, program))
                .filter(Files::isExecutable)
                .findFirst();
        skipUnless(found.isPresent(), program + " is not installed");
        return found.orElseThrow().toString();
    }

    static void skipUnless(boolean available, String reason) {
        if (!available) {
            tell("SKIPPED: " + reason);
        }
        assumeTrue(available, reason);
    }

    /** Writes past {@code System.err}, which the build sends to a file. */
    static void tell(String line) {
        new PrintStream(new FileOutputStream(FileDescriptor.err), true).println(line);
    }

    public static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            // A port that was given out may not be bound yet.
            return PORTS_GIVEN.add(socket.getLocalPort()) ? socket.getLocalPort() : freePort();
        }
    }

    /** Runs a program to its end, and returns its output. */
    public static String run(String... command) throws IOException, InterruptedException {
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
        return output;
    }

    static void eventually(ThrowingRunnable assertion) {
        await().atMost(ofSeconds(120))
                .pollInterval(ofMillis(50))
                .ignoreExceptionsInstanceOf(UncheckedIOException.class)
                .untilAsserted(assertion);
    }
}
