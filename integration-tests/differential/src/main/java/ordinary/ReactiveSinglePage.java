package ordinary;

import org.springframework.context.annotation.Bean;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.web.server.SecurityWebFiltersOrder;
import org.springframework.security.config.web.server.ServerHttpSecurity;
import org.springframework.security.web.server.SecurityWebFilterChain;
import org.springframework.web.cors.CorsConfiguration;
import org.springframework.web.server.WebFilter;

/** A single-page application whose security chain turns the browser's routes into its page. */
class ReactiveSinglePage {

    @Bean
    SecurityWebFilterChain chain(ServerHttpSecurity http) {
        WebFilter toPage = (exchange, chain) -> chain.filter(
                exchange.getRequest().getPath().value().matches("/(api|management)/.*|.*\\..*")
                        ? exchange
                        : exchange.mutate()
                                .request(request -> request.path("/index.html"))
                                .build());
        return http.cors(cors -> cors.configurationSource(any -> new CorsConfiguration().applyPermitDefaultValues()))
                .csrf(csrf -> csrf.disable())
                .httpBasic(Customizer.withDefaults())
                .addFilterAfter(toPage, SecurityWebFiltersOrder.HTTPS_REDIRECT)
                .authorizeExchange(exchanges -> exchanges
                        .pathMatchers("/api/**")
                        .authenticated()
                        .anyExchange()
                        .permitAll())
                .build();
    }
}
