package dev.engineruntime.spring.internal.drain.websocket;

import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.web.servlet.handler.SimpleUrlHandlerMapping;
import org.springframework.web.socket.WebSocketHandler;
import org.springframework.web.socket.handler.ExceptionWebSocketHandlerDecorator;
import org.springframework.web.socket.handler.LoggingWebSocketHandlerDecorator;
import org.springframework.web.socket.server.support.WebSocketHttpRequestHandler;
import org.springframework.web.socket.sockjs.support.SockJsHttpRequestHandler;

/** Registers each mapped WebSocket handler again, inside the drain's decorator. Custom subclasses are left alone. */
public record WebSocketMappings(ObjectProvider<ServletWebSockets> sockets) implements BeanPostProcessor {

    @Override
    public Object postProcessAfterInitialization(Object bean, String name) {
        if (bean instanceof SimpleUrlHandlerMapping mapping) {
            mapping.getUrlMap().forEach((url, handler) -> {
                Object drained = drained(handler);
                if (drained != null) {
                    String path = url.startsWith("/") ? url : "/" + url;
                    mapping.unregisterHandler(path);
                    mapping.registerHandler(path, drained);
                }
            });
        }
        return bean;
    }

    private @Nullable Object drained(Object handler) {
        if (handler instanceof WebSocketHttpRequestHandler plain
                && plain.getClass() == WebSocketHttpRequestHandler.class) {
            WebSocketHttpRequestHandler copy =
                    new WebSocketHttpRequestHandler(around(plain.getWebSocketHandler()), plain.getHandshakeHandler());
            copy.setHandshakeInterceptors(plain.getHandshakeInterceptors());
            return copy;
        }
        if (handler instanceof SockJsHttpRequestHandler sockJs && sockJs.getClass() == SockJsHttpRequestHandler.class) {
            return new SockJsHttpRequestHandler(sockJs.getSockJsService(), around(sockJs.getWebSocketHandler()));
        }
        return null;
    }

    // Spring's error and logging decorators are taken off, because the new request handler adds them again.
    private WebSocketHandler around(WebSocketHandler handler) {
        WebSocketHandler own = handler instanceof ExceptionWebSocketHandlerDecorator errors
                        && errors.getDelegate() instanceof LoggingWebSocketHandlerDecorator logging
                ? logging.getDelegate()
                : handler;
        return sockets.getObject().around(own);
    }
}
