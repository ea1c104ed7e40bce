package dev.engineruntime.spring.internal.drain.http2;

import dev.engineruntime.internal.host.RequestGate;
import dev.engineruntime.spring.internal.access.PrivateMember;
import jakarta.servlet.AsyncEvent;
import jakarta.servlet.AsyncListener;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.apache.catalina.connector.Connector;
import org.apache.catalina.connector.Request;
import org.apache.catalina.connector.Response;
import org.apache.catalina.startup.Tomcat;
import org.apache.catalina.valves.ValveBase;
import org.apache.coyote.AbstractProtocol;
import org.apache.coyote.Processor;
import org.apache.coyote.http11.upgrade.InternalHttpUpgradeHandler;
import org.apache.tomcat.util.net.AbstractEndpoint;
import org.apache.tomcat.util.net.SocketWrapperBase;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.tomcat.TomcatWebServer;
import org.springframework.boot.web.server.context.WebServerInitializedEvent;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationListener;

/** Pauses Tomcat's HTTP/2 connections one by one, because pausing their connector would close the port. */
public final class TomcatGoAway extends GoAway implements ApplicationListener<WebServerInitializedEvent> {

    private static final int LOOKS = 5;

    private final ApplicationContext context;
    private volatile List<Connector> connectors = List.of();

    public TomcatGoAway(ApplicationContext context, RequestGate gate) {
        super(gate);
        this.context = context;
    }

    @Override
    public void onApplicationEvent(WebServerInitializedEvent event) {
        if (event.getApplicationContext().equals(context)
                && event.getWebServer() instanceof TomcatWebServer server
                && connectors.isEmpty()) {
            Tomcat tomcat = server.getTomcat();
            connectors = Stream.of(tomcat.getService().findConnectors())
                    .filter(connector -> connector.findUpgradeProtocols().length > 0)
                    .toList();
            if (!connectors.isEmpty()) {
                tomcat.getEngine().getPipeline().addValve(new LaterConnections());
            }
        }
    }

    @Override
    public void announce() throws InterruptedException {
        // A connection has no processor while Tomcat reads one of its frames, so try again until all were seen.
        for (int look = 1; !pauseAll() && look < LOOKS; look++) {
            Thread.sleep(5);
        }
    }

    private boolean pauseAll() {
        boolean sawAll = true;
        for (Connector connector : connectors) {
            if (connector.getProtocolHandler() instanceof AbstractProtocol<?> protocol
                    && PrivateMember.TOMCAT_ENDPOINT.read(protocol, Object.class)
                            instanceof AbstractEndpoint<?, ?> endpoint) {
                for (SocketWrapperBase<?> socket : endpoint.getConnections()) {
                    Object current = socket.getCurrentProcessor();
                    sawAll &= current != null;
                    // Of the upgraded protocols, only HTTP/2 does anything on a pause.
                    if (current instanceof Processor processor && processor.isUpgrade()) {
                        processor.pause();
                    }
                }
            }
        }
        return sawAll;
    }

    /**
     * For a connection opened during the drain, sends the GOAWAY after the first response, not before. Node's client
     * answers a GOAWAY with one of its own, and Tomcat then closes the connection with all its open streams.
     */
    private final class LaterConnections extends ValveBase {

        LaterConnections() {
            super(true);
        }

        @Override
        public void invoke(Request request, Response response) throws IOException, ServletException {
            // An asynchronous request passes here again with each dispatch.
            InternalHttpUpgradeHandler connection = isDraining() && !request.isAsync() ? connectionOf(request) : null;
            getNext().invoke(request, response);
            if (connection == null) {
                return;
            }
            AfterResponse goAway = new AfterResponse(response, connection);
            if (request.isAsync()) {
                request.getAsyncContextInternal().addListener(goAway);
            } else {
                goAway.send();
            }
        }

        private static @Nullable InternalHttpUpgradeHandler connectionOf(Request request) {
            Object stream = request.getProtocol().startsWith("HTTP/2")
                    ? PrivateMember.TOMCAT_PROCESSOR.read(request.getCoyoteRequest(), Object.class)
                    : null;
            return stream == null
                    ? null
                    : PrivateMember.TOMCAT_CONNECTION.read(stream, InternalHttpUpgradeHandler.class);
        }
    }

    private record AfterResponse(Response response, InternalHttpUpgradeHandler connection) implements AsyncListener {

        void send() throws IOException {
            try {
                response.finishResponse();
            } finally {
                connection.pause();
            }
        }

        @Override
        public void onComplete(AsyncEvent event) {
            try {
                send();
            } catch (IOException clientHasGone) {
                // Ignored, because Tomcat would log a client's disconnect as a failure of this listener.
            }
        }

        // A new asynchronous cycle drops the listeners of the last.
        @Override
        public void onStartAsync(AsyncEvent event) {
            event.getAsyncContext().addListener(this);
        }

        @Override
        public void onTimeout(AsyncEvent event) {}

        @Override
        public void onError(AsyncEvent event) {}
    }
}
