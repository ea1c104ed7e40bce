package dev.engineruntime.drain;

import static java.time.Duration.ofSeconds;

import java.net.URI;
import java.net.http.WebSocket;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/** The JDK's WebSocket client, with what it has received. A connection that breaks counts as closed with 1006. */
final class SocketClient implements WebSocket.Listener {

    final BlockingQueue<String> received = new LinkedBlockingQueue<>();
    final CompletableFuture<Integer> closeCode = new CompletableFuture<>();
    final WebSocket socket;
    private final StringBuilder parts = new StringBuilder();

    SocketClient(int port, String path) {
        socket = DrainFixture.HTTP
                .newWebSocketBuilder()
                .connectTimeout(ofSeconds(30))
                .buildAsync(URI.create("ws://127.0.0.1:" + port + path), this)
                .join();
    }

    SocketClient send(String text) {
        socket.sendText(text, true).join();
        return this;
    }

    String next() throws InterruptedException {
        return received.poll(60, TimeUnit.SECONDS);
    }

    @Override
    public CompletionStage<?> onText(WebSocket from, CharSequence text, boolean last) {
        parts.append(text);
        if (last) {
            received.add(parts.toString());
            parts.setLength(0);
        }
        from.request(1);
        return null;
    }

    @Override
    public CompletionStage<?> onClose(WebSocket from, int code, String reason) {
        closeCode.complete(code);
        return null;
    }

    @Override
    public void onError(WebSocket from, Throwable error) {
        closeCode.complete(1006);
    }
}
