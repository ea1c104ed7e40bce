package differential;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PrivateMembersTest {

    @BeforeAll
    static void resolve() throws Exception {
        Libraries.resolve(
                Stream.of(Libraries.OLDEST_BOOT, Libraries.NEWEST_BOOT).map(PrivateMembersTest::owners));
    }

    @ParameterizedTest
    @ValueSource(strings = {Libraries.OLDEST_BOOT, Libraries.NEWEST_BOOT})
    void theLibrariesOfThisBootHaveEveryOne(String boot) throws Exception {
        List<String> launch =
                List.of("--add-opens=java.base/java.util.concurrent=ALL-UNNAMED", "ordinary.PrivateMembers");
        try (Jvm jvm = new Jvm("Private members on " + boot, owners(boot), launch, List.of())) {
            assertThat(jvm.exitCode()).as(jvm.log()).isZero();
            assertThat(jvm.lines("MISSING ")).isEmpty();
            assertThat(jvm.lines("FOUND ")).contains("JDK_POOL", "EUREKA_REGISTER", "RABBIT_ADVICE");
        }
    }

    private static Libraries owners(String boot) {
        return new Libraries(
                        boot,
                        List.of(
                                "starter-webmvc",
                                "starter-data-redis",
                                "org.springframework:spring-jms",
                                "jakarta.jms:jakarta.jms-api",
                                "org.springframework.security:spring-security-core",
                                "org.springframework.kafka:spring-kafka",
                                "org.apache.kafka:kafka-streams",
                                "org.springframework.amqp:spring-rabbit",
                                "org.springframework.integration:spring-integration-mqtt",
                                "org.eclipse.paho:org.eclipse.paho.client.mqttv3:1.2.5",
                                "org.eclipse.paho:org.eclipse.paho.mqttv5.client:1.2.5",
                                "org.quartz-scheduler:quartz",
                                "com.netflix.eureka:eureka-client:2.0.6"))
                .withStarter();
    }
}
