package ordinary;

import static org.springframework.web.servlet.function.RequestPredicates.version;

import org.springframework.context.annotation.Bean;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.RouterFunctions;
import org.springframework.web.servlet.function.ServerResponse;

class ServletRouter {

    @Bean
    RouterFunction<ServerResponse> routes() {
        return RouterFunctions.route()
                .nest(
                        version("1.0"),
                        first -> first.GET(
                                "/orders", request -> ServerResponse.ok().body("orders")))
                .GET("/engine/diagnostics", request -> ServerResponse.ok().body("the garage's diagnostics"))
                .build();
    }
}
