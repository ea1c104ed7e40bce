package dev.engineruntime.spring;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;

/** Passes connections on to a broker on loopback. To cut it is an outage for its clients, and the broker keeps its data. */
final class Relay implements AutoCloseable {

    private final ServerSocket server = new ServerSocket(0, 50, InetAddress.getByName(Broker.HOST));
    private final List<Socket> open = new ArrayList<>();
    private final int target;
    private boolean cut;

    Relay(int target) throws IOException {
        this.target = target;
        inBackground(() -> {
            while (!server.isClosed()) {
                pass(server.accept());
            }
        });
    }

    int port() {
        return server.getLocalPort();
    }

    synchronized void cut() throws IOException {
        cut = true;
        for (Socket socket : open) {
            socket.close();
        }
        open.clear();
    }

    synchronized void mend() {
        cut = false;
    }

    @Override
    public void close() throws IOException {
        server.close();
        cut();
    }

    private synchronized void pass(Socket client) throws IOException {
        Socket broker = cut ? null : connect();
        if (broker == null) {
            client.close();
            return;
        }
        open.addAll(List.of(client, broker));
        copy(client, broker);
        copy(broker, client);
    }

    private Socket connect() {
        try {
            return new Socket(Broker.HOST, target);
        } catch (IOException brokerIsDown) {
            return null;
        }
    }

    private static void copy(Socket from, Socket to) throws IOException {
        to.setTcpNoDelay(true);
        inBackground(() -> {
            try (to) {
                from.getInputStream().transferTo(to.getOutputStream());
            }
        });
    }

    private static void inBackground(Traffic traffic) {
        Thread thread = new Thread(
                () -> {
                    try {
                        traffic.flow();
                    } catch (IOException closed) {
                        // Its socket was closed, which is how it ends.
                    }
                },
                "relay");
        thread.setDaemon(true);
        thread.start();
    }

    private interface Traffic {

        void flow() throws IOException;
    }
}
