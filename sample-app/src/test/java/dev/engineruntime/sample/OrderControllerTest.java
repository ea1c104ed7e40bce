package dev.engineruntime.sample;

import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.Admission;
import dev.engineruntime.EngineRuntime;
import dev.engineruntime.testing.ManualClock;
import jakarta.servlet.Filter;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.mockito.Mockito;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.context.TestConfiguration;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.context.annotation.Bean;
import org.springframework.http.MediaType;
import org.springframework.test.context.bean.override.mockito.MockitoBean;
import org.springframework.test.web.servlet.assertj.MockMvcTester;
import org.springframework.web.context.WebApplicationContext;

/** How an application tests its own code: with MockMvc, the manual clock as a bean, and the runtime mocked. */
@SpringBootTest(properties = {"engine.failure-policy.startup-readiness-delay=5m"})
class OrderControllerTest {

    @MockitoBean
    EngineRuntime engine;

    @Autowired
    ManualClock clock;

    @Autowired
    WebApplicationContext context;

    @Autowired
    List<FilterRegistrationBean<?>> filters;

    @Test
    void withoutPaymentsAnOrderIsInvoicedAndTheRealRuntimeStillDrivesTheProbes() {
        Mockito.when(engine.admit("paymentClient")).thenReturn(Admission.ENGINE_UNHEALTHY);
        MockMvcTester mvc = MockMvcTester.from(
                context,
                builder -> builder.addFilters(filters.stream()
                                .map(FilterRegistrationBean::getFilter)
                                .toArray(Filter[]::new))
                        .build());
        assertThat(mvc.get().uri("/health/ready")).hasStatus(503);
        clock.advance(ofMinutes(5));
        assertThat(mvc.get().uri("/health/ready")).hasStatusOk();
        assertThat(mvc.post()
                        .uri("/orders")
                        .contentType(MediaType.APPLICATION_JSON)
                        .content("{\"sku\": \"tea\", \"quantity\": 2}"))
                .bodyJson()
                .extractingPath("payment")
                .isEqualTo("invoice");
    }

    @TestConfiguration
    static class Time {

        @Bean
        ManualClock clock() {
            return new ManualClock();
        }
    }
}
