package dev.engineruntime.spring.internal.drain.http2;

import dev.engineruntime.internal.host.RequestGate;
import java.util.List;
import java.util.stream.Stream;
import org.eclipse.jetty.http2.HTTP2Connection;
import org.eclipse.jetty.http2.SessionContainer;
import org.eclipse.jetty.http2.api.Session;
import org.eclipse.jetty.http2.server.AbstractHTTP2ServerConnectionFactory;
import org.springframework.boot.jetty.JettyWebServer;
import org.springframework.boot.web.server.context.WebServerInitializedEvent;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationListener;

/** Shuts Jetty's HTTP/2 sessions down one by one, because a shutdown of their container cannot be undone. */
public final class JettyGoAway extends GoAway implements ApplicationListener<WebServerInitializedEvent> {

    private final ApplicationContext context;
    private volatile List<AbstractHTTP2ServerConnectionFactory> factories = List.of();

    public JettyGoAway(ApplicationContext context, RequestGate gate) {
        super(gate);
        this.context = context;
    }

    @Override
    public void onApplicationEvent(WebServerInitializedEvent event) {
        if (event.getApplicationContext().equals(context)
                && event.getWebServer() instanceof JettyWebServer server
                && factories.isEmpty()) {
            factories = Stream.of(server.getServer().getConnectors())
                    .flatMap(connector -> connector.getConnectionFactories().stream())
                    .filter(AbstractHTTP2ServerConnectionFactory.class::isInstance)
                    .map(AbstractHTTP2ServerConnectionFactory.class::cast)
                    .toList();
            factories.forEach(factory -> factory.getHttpConfiguration().addCustomizer((request, headers) -> {
                if (isDraining() && request.getConnectionMetaData().getConnection() instanceof HTTP2Connection http2) {
                    goAway(http2.getSession());
                }
                return request;
            }));
        }
    }

    @Override
    public void announce() {
        factories.stream()
                .flatMap(factory -> factory.getBeans(SessionContainer.class).stream())
                .flatMap(container -> container.getSessions().stream())
                .forEach(JettyGoAway::goAway);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The drain waits for the requests, not for their connection.
    private static void goAway(Session session) {
        session.shutdown();
    }
}
