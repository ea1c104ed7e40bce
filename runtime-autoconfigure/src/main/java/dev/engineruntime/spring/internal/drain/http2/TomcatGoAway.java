package dev.engineruntime.spring.internal.drain.http2;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.internal.host.RequestGate;
import dev.engineruntime.spring.internal.context.PrivateFields;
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
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.tomcat.TomcatWebServer;
import org.springframework.boot.web.server.context.WebServerInitializedEvent;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationListener;

/** Pauses Tomcat's HTTP/2 connections one by one, because pausing their connector would close the port. */
public final class TomcatGoAway extends GoAway implements ApplicationListener<WebServerInitializedEvent> {

    private static final Logger log = LoggerFactory.getLogger(TomcatGoAway.class);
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
        // A connection shows no processor while a frame of it is being read.
        for (int look = 1; !pauseAll() && look < LOOKS; look++) {
            Thread.sleep(5);
        }
    }

    private boolean pauseAll() {
        boolean sawAll = true;
        for (Connector connector : connectors) {
            if (connector.getProtocolHandler() instanceof AbstractProtocol<?> protocol
                    && PrivateFields.read(protocol, "endpoint") instanceof AbstractEndpoint<?, ?> endpoint) {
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

    private final class LaterConnections extends ValveBase {

        LaterConnections() {
            super(true);
        }

        @Override
        public void invoke(Request request, Response response) throws IOException, ServletException {
            if (isDraining() && request.getProtocol().startsWith("HTTP/2")) {
                pauseConnectionOf(request);
            }
            getNext().invoke(request, response);
        }

        private void pauseConnectionOf(Request request) {
            try {
                Object stream = requireNonNull(PrivateFields.read(request.getCoyoteRequest(), "hook"));
                if (PrivateFields.read(stream, "handler") instanceof InternalHttpUpgradeHandler connection) {
                    connection.pause();
                }
            } catch (RuntimeException unreadable) {
                log.warn("Could not send a GOAWAY: {}", unreadable.getMessage());
            }
        }
    }
}
