package dev.engineruntime.spring.internal.reactive;

import org.springframework.http.MediaType;
import org.springframework.http.server.reactive.ServerHttpResponse;
import reactor.core.publisher.Mono;

public final class Responses {

    private Responses() {}

    public static Mono<Void> write(ServerHttpResponse response, int status, MediaType type, byte[] body) {
        response.setRawStatusCode(status);
        response.getHeaders().setContentType(type);
        return response.writeWith(
                Mono.fromSupplier(() -> response.bufferFactory().wrap(body)));
    }
}
