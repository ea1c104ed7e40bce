package dev.engineruntime.spring;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.awaitility.core.ConditionTimeoutException;

/** One of Debian's brokers as a process on loopback. Without it, its tests are skipped aloud, and CI fails on any skip. */
final class Broker implements AutoCloseable {

    static final String HOST = "127.0.0.1";

    /** Below the ports that the kernel gives out, so that no other test's server takes one before its broker does. */
    private static final AtomicInteger NEXT_PORT = new AtomicInteger(10_000 + new Random().nextInt(20_000));

    /** So that no broker outlives a JVM that is killed. */
    private static final String UNTIL_INPUT_ENDS = "\"$@\" </dev/null & read -r; kill -KILL $!; wait";

    final int port;
    private final List<String> command;
    private final Path log;
    private Process process;

    private Broker(Path folder, int port, Object... command) throws IOException {
        this.port = port;
        this.command = Stream.of(command).map(String::valueOf).toList();
        this.log = folder.resolve("broker.log");
        start();
    }

    static Broker rabbitMq(Path folder) throws IOException {
        program("rabbitmq-server", Stream.of("/usr/lib/rabbitmq/bin"));
        int port = freePort();
        return new Broker(folder, port, "../.ci/rabbitmq", folder, port, freePort(), freePort());
    }

    static Broker redis(Path folder) throws IOException {
        File server = program("redis-server", onThePath());
        int port = freePort();
        return new Broker(
                folder,
                port,
                "bash",
                "-c",
                UNTIL_INPUT_ENDS,
                "broker",
                server,
                "--bind",
                HOST,
                "--port",
                port,
                "--save",
                "",
                "--dir",
                folder);
    }

    static Broker mosquitto(Path folder) throws IOException {
        File server = program("mosquitto", onThePath());
        int port = freePort();
        Path settings = Files.writeString(
                folder.resolve("mosquitto.conf"), "listener " + port + " " + HOST + "\nallow_anonymous true\n");
        return new Broker(folder, port, "bash", "-c", UNTIL_INPUT_ENDS, "broker", server, "-c", settings);
    }

    static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(NEXT_PORT.getAndIncrement(), 1, InetAddress.getByName(HOST))) {
            return socket.getLocalPort();
        } catch (BindException taken) {
            return freePort();
        }
    }

    private void start() throws IOException {
        process = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        try {
            await().atMost(ofSeconds(110)).pollInterval(ofMillis(50)).until(this::accepts);
        } catch (ConditionTimeoutException notUp) {
            close();
            throw new AssertionError("The broker did not start:\n" + Files.readString(log), notUp);
        }
    }

    @Override
    public void close() throws IOException {
        process.getOutputStream().close();
        process.onExit().join();
    }

    private boolean accepts() {
        try (Socket socket = new Socket(HOST, port)) {
            return socket.isConnected();
        } catch (IOException notYet) {
            return false;
        }
    }

    private static Stream<String> onThePath() {
        return Stream.concat(Stream.of(System.getenv("PATH").split(File.pathSeparator)), Stream.of("/usr/sbin"));
    }

    private static File program(String name, Stream<String> folders) {
        Optional<File> found = folders.map(folder -> new File(folder, name))
                .filter(File::canExecute)
                .findFirst();
        String reason = "SKIPPED: these listeners' tests need Debian's package " + name;
        if (found.isEmpty()) {
            // Past System.err, which the build sends to a file.
            new PrintStream(new FileOutputStream(FileDescriptor.err), true).println(reason);
        }
        assumeTrue(found.isPresent(), reason);
        return found.get();
    }
}
