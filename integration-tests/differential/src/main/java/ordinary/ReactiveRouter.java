package ordinary;

import static org.springframework.web.reactive.function.server.RequestPredicates.version;

import org.springframework.context.annotation.Bean;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.RouterFunctions;
import org.springframework.web.reactive.function.server.ServerResponse;

class ReactiveRouter {

    @Bean
    RouterFunction<ServerResponse> routes() {
        return RouterFunctions.route()
                .nest(
                        version("1.0"),
                        first -> first.GET(
                                "/orders", request -> ServerResponse.ok().bodyValue("orders")))
                .GET("/engine/diagnostics", request -> ServerResponse.ok().bodyValue("the garage's diagnostics"))
                .build();
    }
}
