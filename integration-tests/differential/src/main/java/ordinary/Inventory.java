package ordinary;

import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.http.codec.CodecConfigurer;
import org.springframework.http.codec.DecoderHttpMessageReader;
import org.springframework.http.codec.EncoderHttpMessageWriter;
import org.springframework.http.codec.ServerCodecConfigurer;
import org.springframework.util.ClassUtils;
import org.springframework.web.client.RestTemplate;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerAdapter;

/** What Spring has configured, one fact a line. */
final class Inventory {

    private Inventory() {}

    static List<String> of(ConfigurableApplicationContext context) throws JMException {
        ConfigurableListableBeanFactory beans = context.getBeanFactory();
        List<String> facts = new ArrayList<>();
        for (String name : beans.getBeanDefinitionNames()) {
            String factory = beans.getBeanDefinition(name).getFactoryBeanName();
            facts.add("bean " + name + " " + typeOf(beans, name) + " from "
                    + typeOf(beans, factory == null ? name : factory));
        }
        MBeanServer server = ManagementFactory.getPlatformMBeanServer();
        for (ObjectName name : server.queryNames(new ObjectName("org.springframework.*:*"), null)) {
            boolean hasStatus = Stream.of(server.getMBeanInfo(name).getOperations())
                    .anyMatch(operation -> operation.getName().equals("status"));
            Object status = hasStatus
                    ? ((Map<?, ?>) server.invoke(name, "status", new Object[0], new String[0])).get("status")
                    : "";
            facts.add(("mbean " + name + " " + status).strip());
        }
        facts.add("logging " + LoggerFactory.getILoggerFactory().getClass().getName());
        if (context.containsBean("dispatcherServlet")) {
            facts.add("converters of the server " + Servlet.converters(context));
        }
        if (context.containsBean("serverCodecConfigurer")) {
            facts.add("converters of the server " + Reactive.ofServer(context));
            facts.add("converters of a new configurer " + Reactive.byDefault());
        }
        if (ClassUtils.isPresent("org.springframework.web.client.RestTemplate", null)) {
            facts.add("converters of a new RestTemplate " + Client.converters());
        }
        return facts;
    }

    private static String typeOf(ConfigurableListableBeanFactory beans, String name) {
        Class<?> type = beans.getType(name);
        return type == null ? "?" : type.getName().replaceAll("\\$\\$.*|\\$Proxy\\d+", "");
    }

    private static List<String> names(Stream<?> objects) {
        return objects.map(object -> object.getClass().getSimpleName()).toList();
    }

    // Each of these is loaded only where its library is.
    private static final class Servlet {

        static List<String> converters(ConfigurableApplicationContext context) {
            return names(context.getBean(RequestMappingHandlerAdapter.class).getMessageConverters().stream());
        }
    }

    private static final class Reactive {

        static List<String> ofServer(ConfigurableApplicationContext context) {
            return codecs(context.getBean(ServerCodecConfigurer.class));
        }

        static List<String> byDefault() {
            return codecs(ServerCodecConfigurer.create());
        }

        private static List<String> codecs(CodecConfigurer codecs) {
            return names(Stream.concat(
                    codecs.getReaders().stream()
                            .map(reader -> reader instanceof DecoderHttpMessageReader<?> it ? it.getDecoder() : reader),
                    codecs.getWriters().stream()
                            .map(writer ->
                                    writer instanceof EncoderHttpMessageWriter<?> it ? it.getEncoder() : writer)));
        }
    }

    private static final class Client {

        @SuppressWarnings({"deprecation", "removal"})
        static List<String> converters() {
            return names(new RestTemplate().getMessageConverters().stream());
        }
    }
}
