//! The parts of any STEP file (ISO 10303-21, AP214): header, units, geometry and product.

use std::fmt::{self, Display, Write as _};
use std::io::{self, Write};

use mwr_convert::{Knots, RationalCurve, RationalSurface};
use nalgebra::Point3;

use super::Unit;
use super::spelling::{Real, file_weights};

/// A STEP file being written. Entities refer only to earlier ones, so nothing is held back.
pub(crate) struct Step<'a> {
    out: &'a mut dyn Write,
    count: usize,
    /// The context of every representation in space, with the units and the uncertainty.
    pub(crate) context: Id,
}

/// An entity, which displays as a reference to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Id(usize);

/// Displays any text as a string, quotes included.
pub(crate) struct Text<'a>(pub(crate) &'a str);

/// Displays items between parentheses, a few to a line.
pub(crate) struct List<I>(pub(crate) I);

impl<'a> Step<'a> {
    /// Writes the header and the context. Points closer than `uncertainty` count as one.
    pub(crate) fn begin(
        out: &'a mut dyn Write,
        name: &str,
        unit: Unit,
        uncertainty: f64,
    ) -> io::Result<Self> {
        // The date is fixed, so that the same shapes give the same bytes.
        write!(
            out,
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('NURBS geometry'),'2;1');\n\
             FILE_NAME({},'1970-01-01T00:00:00',(''),(''),'mwr','mwr','');\n\
             FILE_SCHEMA(('AUTOMOTIVE_DESIGN {{ 1 0 10303 214 1 1 1 1 }}'));\nENDSEC;\nDATA;\n",
            Text(name)
        )?;
        let mut step = Self { out, count: 0, context: Id(0) };
        let length = step.length_unit(unit)?;
        let angle = step.add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))")?;
        let solid = step.add("(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())")?;
        let uncertainty = step.add(format_args!(
            "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({}),{length},\
             'distance_accuracy_value','')",
            Real(uncertainty)
        ))?;
        step.context = step.add(format_args!(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3)\n\
             GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({uncertainty}))\n\
             GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle},{solid}))\n\
             REPRESENTATION_CONTEXT('','3D'))"
        ))?;
        Ok(step)
    }

    /// Writes one entity, given without its number and semicolon.
    pub(crate) fn add(&mut self, entity: impl Display) -> io::Result<Id> {
        self.count += 1;
        writeln!(self.out, "#{}={entity};", self.count)?;
        Ok(Id(self.count))
    }

    pub(crate) fn point(&mut self, point: &Point3<f64>) -> io::Result<Id> {
        let [x, y, z] = [point.x, point.y, point.z].map(Real);
        self.add(format_args!("CARTESIAN_POINT('',({x},{y},{z}))"))
    }

    pub(crate) fn curve(&mut self, name: &str, curve: &RationalCurve<3>) -> io::Result<Id> {
        let points = self.points(curve.points())?;
        let (name, closed) = (Text(name), logical(curve.is_closed()));
        let spline = format!("{},{},.UNSPECIFIED.,{closed},.U.", curve.degree(), List(&points));
        let (counts, knots) = distinct(curve.knots());
        let knots = format!("{},{},.UNSPECIFIED.", List(&counts), List(&knots));
        if curve.is_polynomial() {
            return self.add(format_args!("B_SPLINE_CURVE_WITH_KNOTS({name},{spline},\n{knots})"));
        }
        let weights = file_weights(curve.weights());
        let weights = List(weights.iter().copied().map(Real));
        self.add(format_args!(
            "(BOUNDED_CURVE()B_SPLINE_CURVE({spline})\nB_SPLINE_CURVE_WITH_KNOTS({knots})\n\
             CURVE()GEOMETRIC_REPRESENTATION_ITEM()\nRATIONAL_B_SPLINE_CURVE({weights})\n\
             REPRESENTATION_ITEM({name}))"
        ))
    }

    pub(crate) fn surface(&mut self, name: &str, surface: &RationalSurface<3>) -> io::Result<Id> {
        let points = self.points(surface.points())?;
        let (name, [p, q], columns) = (Text(name), surface.degree(), surface.control_count()[1]);
        let [closed_u, closed_v] = surface.is_closed().map(logical);
        let points = List(points.chunks(columns).map(List));
        let spline = format!("{p},{q},{points},.UNSPECIFIED.,{closed_u},{closed_v},.U.");
        let [(a, u), (b, v)] = surface.knots().each_ref().map(distinct);
        let knots = format!("{},{},\n{},{},.UNSPECIFIED.", List(&a), List(&b), List(&u), List(&v));
        if surface.is_polynomial() {
            return self
                .add(format_args!("B_SPLINE_SURFACE_WITH_KNOTS({name},{spline},\n{knots})"));
        }
        let weights = file_weights(surface.weights());
        let weights = List(weights.chunks(columns).map(|row| List(row.iter().copied().map(Real))));
        self.add(format_args!(
            "(BOUNDED_SURFACE()B_SPLINE_SURFACE({spline})\nB_SPLINE_SURFACE_WITH_KNOTS({knots})\n\
             GEOMETRIC_REPRESENTATION_ITEM()\nRATIONAL_B_SPLINE_SURFACE({weights})\n\
             REPRESENTATION_ITEM({name})SURFACE())"
        ))
    }

    /// Writes a shape representation of this type, such as `ADVANCED_BREP_SHAPE_REPRESENTATION`.
    pub(crate) fn representation(&mut self, kind: &str, items: &[Id]) -> io::Result<Id> {
        let origin = self.point(&Point3::origin())?;
        let z = self.add("DIRECTION('',(0.,0.,1.))")?;
        let x = self.add("DIRECTION('',(1.,0.,0.))")?;
        let frame = self.add(format_args!("AXIS2_PLACEMENT_3D('',{origin},{z},{x})"))?;
        let (items, context) = (List(items.iter().chain([&frame])), self.context);
        self.add(format_args!("{kind}('',{items},{context})"))
    }

    /// Ends the file with one part, whose shape is all of these representations.
    pub(crate) fn finish(mut self, name: &str, representations: &[Id]) -> io::Result<()> {
        let shape = if let [only] = representations {
            *only
        } else {
            let whole = self.representation("SHAPE_REPRESENTATION", &[])?;
            for part in representations {
                self.add(format_args!("SHAPE_REPRESENTATION_RELATIONSHIP('','',{whole},{part})"))?;
            }
            whole
        };
        let name = Text(name);
        let application = self
            .add("APPLICATION_CONTEXT('core data for automotive mechanical design processes')")?;
        self.add(format_args!(
            "APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,\
             {application})"
        ))?;
        let field = self.add(format_args!("PRODUCT_CONTEXT('',{application},'mechanical')"))?;
        let product = self.add(format_args!("PRODUCT({name},{name},'',({field}))"))?;
        self.add(format_args!("PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))"))?;
        // AP214's rule `product_requires_id_owner`.
        let owner = self.add("ORGANIZATION($,'unspecified',$)")?;
        let role = self.add("ORGANIZATION_ROLE('id owner')")?;
        self.add(format_args!("APPLIED_ORGANIZATION_ASSIGNMENT({owner},{role},({product}))"))?;
        let version = self.add(format_args!("PRODUCT_DEFINITION_FORMATION('','',{product})"))?;
        let stage = self.add(format_args!(
            "PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')"
        ))?;
        let design = self.add(format_args!("PRODUCT_DEFINITION('design','',{version},{stage})"))?;
        let property = self.add(format_args!("PRODUCT_DEFINITION_SHAPE('','',{design})"))?;
        self.add(format_args!("SHAPE_DEFINITION_REPRESENTATION({property},{shape})"))?;
        self.out.write_all(b"ENDSEC;\nEND-ISO-10303-21;\n")
    }

    fn points(&mut self, points: &[Point3<f64>]) -> io::Result<Vec<Id>> {
        points.iter().map(|point| self.point(point)).collect()
    }

    fn length_unit(&mut self, unit: Unit) -> io::Result<Id> {
        let prefix = match unit {
            Unit::Meter => "$",
            Unit::Centimeter => ".CENTI.",
            Unit::Micron => ".MICRO.",
            Unit::Millimeter | Unit::Inch | Unit::Foot => ".MILLI.",
        };
        let metric =
            self.add(format_args!("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT({prefix},.METRE.))"))?;
        let name = match unit {
            Unit::Inch => "INCH",
            Unit::Foot => "FOOT",
            _ => return Ok(metric),
        };
        let size = Real(unit.spelling().millimeters);
        let size =
            self.add(format_args!("LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({size}),{metric})"))?;
        let length = self.add("DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)")?;
        self.add(format_args!(
            "(CONVERSION_BASED_UNIT('{name}',{size})LENGTH_UNIT()NAMED_UNIT({length}))"
        ))
    }
}

pub(crate) fn logical(value: bool) -> &'static str {
    if value { ".T." } else { ".F." }
}

/// The multiplicities and the values of knots.
fn distinct(knots: &Knots) -> (Vec<usize>, Vec<Real>) {
    knots.values().chunk_by(|a, b| a == b).map(|run| (run.len(), Real(run[0]))).unzip()
}

impl Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.0)
    }
}

impl Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('\'')?;
        let mut after_quote = false;
        for c in self.0.chars() {
            match c {
                // OpenCASCADE ends a string at any quote before a comma or a parenthesis.
                ',' | ')' | ' ' if after_quote => write!(f, "\\X\\{:02X}", u32::from(c))?,
                '\'' | '\\' => write!(f, "{c}{c}")?,
                ' '..='~' => f.write_char(c)?,
                ..='\u{FFFF}' => write!(f, "\\X2\\{:04X}\\X0\\", u32::from(c))?,
                _ => write!(f, "\\X4\\{:08X}\\X0\\", u32::from(c))?,
            }
            after_quote = c == '\'';
        }
        f.write_char('\'')
    }
}

impl<I: IntoIterator<Item: Display> + Clone> Display for List<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('(')?;
        for (index, item) in self.0.clone().into_iter().enumerate() {
            match index {
                0 => {}
                _ if index % 4 == 0 => f.write_str(",\n")?,
                _ => f.write_char(',')?,
            }
            item.fmt(f)?;
        }
        f.write_char(')')
    }
}
