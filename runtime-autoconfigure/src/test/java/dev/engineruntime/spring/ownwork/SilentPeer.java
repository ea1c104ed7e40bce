package dev.engineruntime.spring.ownwork;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;

/** A server that never answers. A read from it ignores interrupts, as a JDBC call that waits for a lock does. */
final class SilentPeer implements AutoCloseable {

    private final ServerSocket server;

    SilentPeer() {
        try {
            server = new ServerSocket(0, 500, InetAddress.getLoopbackAddress());
        } catch (IOException unavailable) {
            throw new UncheckedIOException(unavailable);
        }
    }

    /** Returns when the peer is closed. */
    int call() {
        try (Socket socket = new Socket(server.getInetAddress(), server.getLocalPort())) {
            return socket.getInputStream().read();
        } catch (IOException closed) {
            return -1;
        }
    }

    @Override
    public void close() throws IOException {
        server.close();
    }
}
