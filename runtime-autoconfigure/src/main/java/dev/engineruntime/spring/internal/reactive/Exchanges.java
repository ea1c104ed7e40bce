package dev.engineruntime.spring.internal.reactive;

import org.springframework.http.HttpHeaders;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.web.cors.reactive.CorsUtils;
import org.springframework.web.server.ServerWebExchange;

/** Reads an exchange's method and path in the form that the route table takes. */
public final class Exchanges {

    private Exchanges() {}

    public static String pathOf(ServerWebExchange exchange) {
        return exchange.getRequest().getPath().pathWithinApplication().value();
    }

    /** A preflight belongs to whoever gets the request that it announces. */
    public static String methodOf(ServerWebExchange exchange) {
        ServerHttpRequest request = exchange.getRequest();
        return CorsUtils.isPreFlightRequest(request)
                ? String.valueOf(request.getHeaders().getFirst(HttpHeaders.ACCESS_CONTROL_REQUEST_METHOD))
                : request.getMethod().name();
    }
}
