package dev.engineruntime.drain;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.HttpURI;
import org.eclipse.jetty.http.HttpVersion;
import org.eclipse.jetty.http.MetaData;
import org.eclipse.jetty.http2.api.Session;
import org.eclipse.jetty.http2.api.Stream;
import org.eclipse.jetty.http2.client.HTTP2Client;
import org.eclipse.jetty.http2.frames.GoAwayFrame;
import org.eclipse.jetty.http2.frames.HeadersFrame;
import org.eclipse.jetty.http2.frames.ResetFrame;
import org.eclipse.jetty.http2.frames.SettingsFrame;
import org.eclipse.jetty.util.Callback;

/** One cleartext HTTP/2 connection of Jetty's client, which shows the frames that it gets. */
final class Http2Connection implements Session.Listener {

    private static final HTTP2Client CLIENT = new HTTP2Client();

    final CompletableFuture<GoAwayFrame> goAway = new CompletableFuture<>();
    final CompletableFuture<Map<Integer, Integer>> settings = new CompletableFuture<>();
    private final int port;
    private final Session session;

    Http2Connection(int port) throws Exception {
        CLIENT.start();
        this.port = port;
        this.session =
                CLIENT.connect(new InetSocketAddress("127.0.0.1", port), this).get(30, TimeUnit.SECONDS);
    }

    @Override
    public void onGoAway(Session from, GoAwayFrame frame) {
        goAway.complete(frame);
    }

    @Override
    public void onSettings(Session from, SettingsFrame frame) {
        settings.complete(frame.getSettings());
    }

    /** The status, once the whole response has come. */
    CompletableFuture<Integer> get(String path) {
        MetaData.Request request = new MetaData.Request(
                "GET", HttpURI.from("http://127.0.0.1:" + port + path), HttpVersion.HTTP_2, HttpFields.EMPTY);
        Answer answer = new Answer();
        return session.newStream(new HeadersFrame(request, null, true), answer).thenCompose(stream -> answer.whole);
    }

    private static final class Answer implements Stream.Listener {

        final CompletableFuture<Integer> whole = new CompletableFuture<>();
        private volatile int status;

        @Override
        public void onHeaders(Stream stream, HeadersFrame frame) {
            if (frame.getMetaData() instanceof MetaData.Response response) {
                status = response.getStatus();
            }
            if (frame.isEndStream()) {
                whole.complete(status);
            } else {
                stream.demand();
            }
        }

        @Override
        public void onDataAvailable(Stream stream) {
            Stream.Data data = stream.readData();
            if (data != null) {
                data.release();
            }
            if (data != null && data.frame().isEndStream()) {
                whole.complete(status);
            } else {
                stream.demand();
            }
        }

        @Override
        public void onReset(Stream stream, ResetFrame frame, Callback callback) {
            whole.completeExceptionally(new IOException("Reset with error " + frame.getError()));
            callback.succeeded();
        }

        @Override
        public void onFailure(Stream stream, int error, String reason, Throwable failure, Callback callback) {
            whole.completeExceptionally(failure);
            callback.succeeded();
        }
    }
}
