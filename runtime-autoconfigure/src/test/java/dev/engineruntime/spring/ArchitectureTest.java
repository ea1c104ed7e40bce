package dev.engineruntime.spring;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.assignableTo;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noMethods;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.context.annotation.Bean;

class ArchitectureTest {

    private static final JavaClasses SOURCE = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.engineruntime.spring");

    @Test
    void importsRunOneWay() {
        slices().matching("dev.engineruntime.spring.(**)")
                .should()
                .beFreeOfCycles()
                .check(SOURCE);
    }

    @Test
    void theAdapterReachesTheCoreOnlyThroughTheSeamForHosts() {
        noClasses()
                .should()
                .dependOnClassesThat()
                .haveNameMatching("dev\\.engineruntime\\.internal\\.(?!(host|text)\\.).*")
                .check(SOURCE);
    }

    // Spring Cloud Function takes every such bean for one of the application's, and then binds none by itself.
    @ParameterizedTest
    @ValueSource(classes = {Function.class, BiFunction.class, Consumer.class, BiConsumer.class, Supplier.class})
    void noBeanIsAFunction(Class<?> type) {
        noMethods()
                .that()
                .areAnnotatedWith(Bean.class)
                .should()
                .haveRawReturnType(assignableTo(type))
                .check(SOURCE);
    }

    @ParameterizedTest
    @CsvSource({
        "jakarta.servlet.., ..servlet ..reactive ..drain.http ..drain.http2",
        "com.zaxxer.., ..work.capacity",
        "reactor.., ..work.jvm ..work.listener ..reactive ..drain.http ..drain.http2 ..drain.websocket",
        "org.springframework.cloud.gateway.., ..reactive",
        "org.springframework.cloud.stream.., ..work.binding",
        "org.springframework.kafka.listener.., ..work.kafka ..drain.kafka",
        "org.apache.kafka.clients.., ..work.kafka",
        "org.apache.kafka.streams.., ..work.streams",
        "org.springframework.jms.., ..work.jms",
        "org.springframework.cloud.netflix.., ..drain.registry",
        "org.springframework.cloud.consul.., ..drain.registry",
        "io.grpc.., ..drain ..drain.grpc",
        "com.netflix.., ..drain.registry",
        "org.apache.catalina.., ..drain.http2 ..work.capacity",
        "org.eclipse.jetty.., ..drain.http2 ..work.capacity",
        "io.netty.., ..drain.http2",
        "org.springframework.web.socket.., ..drain.websocket",
        "org.springframework.amqp.., ..work.rabbit",
        "org.springframework.data.redis.., ..work.redis",
        "io.awspring.., ..work.sqs",
        "org.springframework.integration.mqtt.., ..work.mqtt",
        "org.eclipse.paho.., ..work.mqtt",
        "org.quartz.., ..work.quartz",
        "io.micrometer.core.., ..signals"
    })
    void eachOptionalLibraryStaysInItsPackage(String library, String homes) {
        noClasses()
                .that()
                .resideOutsideOfPackages(homes.split(" "))
                .should()
                .dependOnClassesThat()
                .resideInAPackage(library)
                .check(SOURCE);
    }
}
