<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.engineruntime</groupId>
    <artifactId>engine-runtime-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>engine-runtime-spring-boot-starter</artifactId>
  <name>Engine Runtime Starter</name>
  <description>The one dependency for Engine Runtime. It brings Actuator, and no web server.</description>

  <properties>
    <automatic.module.name>dev.engineruntime.starter</automatic.module.name>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.engineruntime</groupId>
      <artifactId>engine-runtime-spring-boot</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.springframework.boot</groupId>
      <artifactId>spring-boot-starter-actuator</artifactId>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>flatten-maven-plugin</artifactId>
      </plugin>
      <plugin>
        <artifactId>maven-source-plugin</artifactId>
      </plugin>
      <plugin>
        <!-- Javadoc refuses a package with no classes, so this jar holds the package's description as it is. -->
        <artifactId>maven-jar-plugin</artifactId>
        <executions>
          <execution>
            <id>javadoc</id>
            <goals>
              <goal>jar</goal>
            </goals>
            <configuration>
              <classifier>javadoc</classifier>
              <classesDirectory>${project.build.sourceDirectory}</classesDirectory>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
