package dev.engineruntime.spring.internal.drain.http;

import jakarta.servlet.ServletRequest;
import org.springframework.http.server.reactive.AbstractServerHttpRequest;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.http.server.reactive.ServerHttpRequestDecorator;
import org.springframework.util.ClassUtils;

/** Tells whether a response may carry {@code Connection: close}. */
final class KeptAlive {

    private static final boolean SERVLET_PRESENT =
            ClassUtils.isPresent("jakarta.servlet.ServletRequest", KeptAlive.class.getClassLoader());

    private KeptAlive() {}

    // HTTP/2 forbids the header. Netty and Jetty take it out by themselves, but Tomcat sends it.
    static boolean canBeClosed(ServerHttpRequest request) {
        return !(SERVLET_PRESENT && OnServlet.isHttp2(request));
    }

    private static final class OnServlet {

        static boolean isHttp2(ServerHttpRequest request) {
            ServerHttpRequest inner = request;
            while (inner instanceof ServerHttpRequestDecorator decorator) {
                inner = decorator.getDelegate();
            }
            return inner instanceof AbstractServerHttpRequest own
                    && own.<Object>getNativeRequest() instanceof ServletRequest servlet
                    && servlet.getProtocol().startsWith("HTTP/2");
        }
    }
}
