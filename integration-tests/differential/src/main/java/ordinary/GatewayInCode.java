package ordinary;

import org.springframework.beans.factory.annotation.Value;
import org.springframework.cloud.gateway.route.RouteLocator;
import org.springframework.cloud.gateway.route.builder.RouteLocatorBuilder;
import org.springframework.context.annotation.Bean;

/** Routes that are written in Java. Only the first declares a path that it serves. */
class GatewayInCode {

    @Bean
    RouteLocator routes(RouteLocatorBuilder builder, @Value("${backend}") String backend) {
        return builder.routes()
                .route(route ->
                        route.method("GET").and().path("/engine/admit/**").uri(backend))
                .route(route -> route.not(other -> other.path("/health/**"))
                        .and()
                        .host("a.example")
                        .uri(backend))
                .route(route -> route.order(Integer.MAX_VALUE).path("/**").uri(backend))
                .build();
    }
}
