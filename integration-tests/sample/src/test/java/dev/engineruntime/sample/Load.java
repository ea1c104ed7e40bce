package dev.engineruntime.sample;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/** Places orders from two clients with a connection per request and two that keep theirs alive. None ever retries. */
final class Load implements AutoCloseable {

    private static final int MOST_REQUESTS_PER_CLIENT = 6000;
    private static final int PAUSE_MILLIS = 20;

    final List<String> accepted = new CopyOnWriteArrayList<>();
    final List<String> failures = new CopyOnWriteArrayList<>();

    private final int port;
    private final List<Thread> clients;
    private volatile boolean stopping;

    Load(int port) {
        this.port = port;
        this.clients = Stream.of(true, true, false, false)
                .map(keepAlive -> new Thread(() -> placeOrders(keepAlive)))
                .toList();
        clients.forEach(Thread::start);
    }

    @Override
    public void close() throws InterruptedException {
        stopping = true;
        for (Thread client : clients) {
            client.join();
        }
    }

    private void placeOrders(boolean keepAlive) {
        int sent = 0;
        while (!stopping && sent < MOST_REQUESTS_PER_CLIENT) {
            try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
                socket.setSoTimeout(30_000);
                BufferedReader in =
                        new BufferedReader(new InputStreamReader(socket.getInputStream(), StandardCharsets.ISO_8859_1));
                boolean open = true;
                while (open && !stopping && sent++ < MOST_REQUESTS_PER_CLIENT) {
                    LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(PAUSE_MILLIS));
                    socket.getOutputStream().write(request(keepAlive));
                    open = readResponse(in) && keepAlive;
                }
            } catch (IOException failed) {
                sent++;
                failures.add(failed.toString());
            }
        }
    }

    private static byte[] request(boolean keepAlive) {
        return String.join(
                        "\r\n",
                        "POST /orders HTTP/1.1",
                        "Host: localhost",
                        "Content-Type: application/json",
                        "Content-Length: " + Client.ORDER.length(),
                        "Connection: " + (keepAlive ? "keep-alive" : "close"),
                        "",
                        Client.ORDER)
                .getBytes(UTF_8);
    }

    /** Says whether the connection can be used again. */
    private boolean readResponse(BufferedReader in) throws IOException {
        String status = line(in);
        Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        for (String header = line(in); !header.isEmpty(); header = line(in)) {
            String[] parts = header.split(": ", 2);
            headers.put(parts[0], parts[1]);
        }
        if (!status.contains(" 201")) {
            failures.add(status);
            return false;
        }
        in.skip(Long.parseLong(headers.getOrDefault("Content-Length", "0")));
        for (long chunk = headers.containsKey("Transfer-Encoding") ? 1 : 0; chunk > 0; line(in)) {
            chunk = Long.parseLong(line(in), 16);
            in.skip(chunk);
        }
        accepted.add(headers.get("Location"));
        return !"close".equalsIgnoreCase(headers.get("Connection"));
    }

    private static String line(BufferedReader in) throws IOException {
        String line = in.readLine();
        if (line == null) {
            throw new EOFException("The connection was closed");
        }
        return line;
    }
}
